#include "model/text.h"
#include "model/limits.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(qs_text *text, size_t extra)
{
    if (text->failed)
        return false;
    if (text->length + extra < text->capacity)
        return true;
    const size_t capacity = 2 * (text->length + extra) + 64;
    char *bytes = qs_may_allocate(capacity - text->capacity) ? realloc(text->bytes, capacity) : NULL;
    if (!bytes) {
        text->failed = true;
        return false;
    }
    text->bytes = bytes;
    text->capacity = capacity;
    return true;
}

void qs_text_append(qs_text *text, const void *bytes, size_t length)
{
    if (length == 0 || !make_room(text, length))
        return;
    memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    text->bytes[text->length] = '\0';
}

void qs_text_put(qs_text *text, const char *string)
{
    qs_text_append(text, string, strlen(string));
}

void qs_text_printf(qs_text *text, const char *format, ...)
{
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, arguments);
    if (length > 0 && make_room(text, (size_t)length)) {
        vsnprintf(text->bytes + text->length, (size_t)length + 1, format, again);
        text->length += (size_t)length;
    }
    va_end(again);
    va_end(arguments);
}

void qs_text_put_line(qs_text *text, const char *string)
{
    for (const char *at = string; *at; at++) {
        const unsigned char byte = (unsigned char)*at;
        if (byte == '\n' || byte == '\t')
            qs_text_put(text, byte == '\n' ? "\\n" : "\\t");
        else if (byte < ' ')
            qs_text_printf(text, "\\u%04x", byte);
        else
            qs_text_append(text, at, 1);
    }
}

void qs_error_to_one_line(qs_error *error)
{
    qs_text line = {0};
    qs_text_put_line(&line, error->message);
    if (!line.failed)
        qs_error_set(error, error->cause, "%s", qs_text_string(&line));
    qs_text_free(&line);
}

const char *qs_text_string(const qs_text *text)
{
    return text->length ? text->bytes : "";
}

bool qs_text_ok(const qs_text *text, qs_error *error)
{
    return !text->failed || QS_FAIL_MEMORY(error);
}

void qs_text_reset(qs_text *text)
{
    text->length = 0;
}

void qs_text_free(qs_text *text)
{
    free(text->bytes);
    *text = (qs_text){0};
}
