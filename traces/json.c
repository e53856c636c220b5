#include "traces/json.h"
#include "model/input.h"

#include <errno.h>
#include <string.h>

json_t *qs_json_set(bool *ok, json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0)
        return value;
    *ok = false;
    return NULL;
}

json_t *qs_json_push(bool *ok, json_t *array, json_t *value)
{
    if (json_array_append_new(array, value) == 0)
        return value;
    *ok = false;
    return NULL;
}

json_t *qs_json_string(const char *string)
{
    json_t *value = string ? json_string(string) : json_null();
    if (value || !string)
        return value;
    qs_text repaired = {0};
    qs_error error;
    if (qs_normalise_text("", string, strlen(string), &repaired, &error))
        value = json_string(qs_text_string(&repaired));
    qs_text_free(&repaired);
    return value;
}

json_t *qs_json_take(qs_text *text)
{
    json_t *value = text->failed ? NULL : qs_json_string(qs_text_string(text));
    qs_text_free(text);
    return value;
}

json_t *qs_json_finish(bool ok, json_t *value, qs_error *error)
{
    if (ok && value)
        return value;
    json_decref(value);
    qs_error_set(error, QS_NO_MEMORY, "out of memory");
    return NULL;
}

json_t *qs_json_parse(const char *text, size_t *line, qs_error *error)
{
    json_error_t failure = {0};
    errno = 0;
    json_t *json = json_loads(text, JSON_REJECT_DUPLICATES, &failure);
    *line = failure.line > 1 ? (size_t)failure.line - 1 : 0;
    /* Jansson calls most failed allocations a syntax error, and passes over some. */
    if (errno == ENOMEM)
        return qs_json_finish(false, json, error);
    if (json)
        return json;
    const enum json_error_code code = json_error_code(&failure);
    if (code == json_error_null_character || code == json_error_null_byte_in_key)
        qs_error_set(error, QS_BAD_INPUT, "a string cannot hold the character \\u0000");
    else
        qs_error_set(error, QS_BAD_INPUT, "this is not JSON: %s", failure.text);
    qs_error_to_one_line(error);
    return NULL;
}

const char *qs_json_text(const json_t *object, const char *key)
{
    const char *string = json_string_value(json_object_get(object, key));
    return string ? string : "";
}

static int append(const char *bytes, size_t length, void *text)
{
    qs_text_append(text, bytes, length);
    return 0;
}

void qs_json_print(qs_text *text, const json_t *value, size_t flags)
{
    if (json_dump_callback(value, append, text, flags | JSON_ENCODE_ANY) != 0)
        text->failed = true;
}
