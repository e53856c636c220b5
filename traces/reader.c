#include "traces/reader.h"
#include "model/defined.h"
#include "model/print.h"
#include "model/value.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Far enough below 2^63 that no sum of counts wraps. */
#define LARGEST_NUMBER ((qs_int)1 << 44)

_Noreturn void qs_reader_refuse(const qs_reader *reader, const char *format, ...)
{
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    qs_host host = reader->host;
    const char *place = "";
    for (size_t at = 0; at < reader->depth && at < QS_DEEPEST_PLACE; at++)
        place = qs_format(&host, "%s%s%.60s", place, at ? "." : "", reader->place[at]);
    qs_error error;
    qs_error_set(&error, QS_BAD_INPUT, "%s%s%s", place, reader->depth ? ": " : "", cause);
    qs_error_to_one_line(&error);
    qs_give_up(host.pool, &error);
}

const json_t *qs_member(const json_t *object, const char *key)
{
    const char *name;
    json_t *found = json_object_get(object, key), *value;
    json_object_foreach(found ? NULL : (json_t *)object, name, value)
        found = !found && strcasecmp(name, key) == 0 ? value : found;
    return json_is_null(found) ? NULL : found;
}

/* The first member of each element of `list` is its name. */
static size_t find_name(qs_reader *reader, const char *name, const void *list, size_t stride)
{
    const char *valid = "";
    for (int pass = 0; pass < 2; pass++) {
        for (size_t at = 0; list; at++) {
            const char *known = *(const char *const *)(const void *)((const char *)list + at * stride);
            if (!known)
                break;
            if (strcasecmp(known, name) == 0)
                return at;
            if (pass)
                valid = qs_format(&reader->host, "%s%s%s", valid, at ? ", " : "", known);
        }
    }
    qs_reader_refuse(reader, "'%.60s' is unknown here; the valid names are %s", name,
                     *valid ? valid : "none");
}

static void require(const qs_reader *reader, bool condition, const char *what)
{
    if (!condition)
        qs_reader_refuse(reader, "this must be %s", what);
}

static size_t enter_known(qs_reader *reader, const char *key, const void *list, size_t stride, uint64_t *seen)
{
    qs_reader_enter(reader, key);
    const size_t index = find_name(reader, key, list, stride);
    require(reader, index >= 64 || !(*seen >> index & 1), "given only once");
    *seen |= index < 64 ? (uint64_t)1 << index : 0;
    return index;
}

void qs_read_keys(qs_reader *reader, const json_t *object, const char *const *keys)
{
    require(reader, json_is_object(object), "an object");
    const char *key;
    json_t *value;
    uint64_t seen = 0;
    json_object_foreach((json_t *)object, key, value) {
        enter_known(reader, key, keys, sizeof *keys, &seen);
        reader->depth--;
    }
}

qs_int qs_read_int(const qs_reader *reader, const json_t *json)
{
    const double value = json_number_value(json);
    require(reader, json_is_number(json) && fabs(value) <= (double)LARGEST_NUMBER && value == floor(value),
            "a whole number within 2^44 of 0");
    return (qs_int)value;
}

bool qs_read_bool(const qs_reader *reader, const json_t *json)
{
    require(reader, json_is_boolean(json), "true or false");
    return json_is_true(json);
}

static bool limits_sorts(unsigned flags)
{
    return flags & (QS_OF_ADDRESSES | QS_OF_TOKENS | QS_OR_SERVICE | QS_OR_NULL);
}

qs_ref qs_read_name(qs_reader *reader, const char *name, unsigned flags)
{
    static const unsigned allowing[] = {QS_OR_NULL, QS_OF_ACTORS, QS_OR_SERVICE, QS_OF_OBJECTS, QS_OF_TOKENS};
    static const char *const sorts[] = {"null", "an actor", "the service", "an object", "a token"};
    const qs_commons *commons = reader->host.commons;
    qs_ref ref;
    if (!qs_parse_ref(reader->host.model->protocol, name, strlen(name), &ref))
        qs_reader_refuse(reader, "'%.60s' is no name such as a0, o1, t2 or a0.3", name);
    const qs_sort sort = qs_sort_of(ref);
    if (limits_sorts(flags) && sort == QS_SORT_NONE && ref != QS_NONE)
        qs_reader_refuse(reader, "'%.60s' is no name such as a0, o1, t2 or a0.3", name);
    if (limits_sorts(flags) && !(flags & allowing[sort]))
        qs_reader_refuse(reader, "%s is %s, which cannot stand here", name, sorts[sort]);
    const qs_ref named = sort == QS_SORT_TOKEN ? qs_token_creator(ref) : ref;
    if ((qs_is_actor(named) && qs_index(named) >= commons->actor_count) ||
        (qs_is_node(named) && qs_node_index(named) >= qs_nodes_in(reader->host.model)) ||
        (qs_is_object(named) && qs_index(named) >= qs_size(&commons->objects)))
        qs_reader_refuse(reader, "%s does not exist", name);
    if (sort == QS_SORT_TOKEN && reader->notes_tokens)
        qs_add(&reader->host, &reader->tokens, ref);
    return ref;
}

qs_ref qs_read_ref(qs_reader *reader, const json_t *json, unsigned flags)
{
    require(reader, json_is_string(json) || json_is_null(json), "a name in quotes");
    return qs_read_name(reader, json_is_null(json) ? "null" : json_string_value(json), flags);
}

static void *new_entry(qs_reader *reader, qs_map *map, size_t stride, qs_ref key)
{
    require(reader, key != QS_NONE || qs_defined_of(reader->host.model->protocol), "a name, not null");
    if (qs_map_get(map, stride, key))
        qs_reader_refuse(reader, "%s is listed twice", qs_name(&reader->host, key));
    return qs_map_put(&reader->host, map, stride, key);
}

static void read_map(qs_reader *reader, const qs_field *field, const json_t *json, qs_map *map)
{
    const qs_record *shape = qs_entry_shape(field);
    const char *key;
    json_t *value;
    require(reader, json_is_object(json), "an object whose keys are names");
    json_object_foreach((json_t *)json, key, value) {
        qs_reader_enter(reader, key);
        const qs_ref ref = qs_read_name(reader, key, field->flags);
        if (field->type == QS_MAP)
            qs_read_record(reader, shape, value, new_entry(reader, map, shape->size, ref));
        else if (!json_is_null(value) && qs_read_int(reader, value))
            ((qs_count *)new_entry(reader, map, shape->size, ref))->count = qs_read_int(reader, value);
        reader->depth--;
    }
}

static void read_value(qs_reader *reader, const qs_record *shape, const json_t *json, void *value)
{
    if (qs_is_bare(shape))
        qs_read_field(reader, shape->fields, json, value);
    else
        qs_read_record(reader, shape, json, value);
}

static void read_elements(qs_reader *reader, const qs_field *field, const json_t *json, void *record)
{
    if (field->type == QS_OPTIONAL_VALUE && json_is_null(json))
        return;
    if (qs_brackets_value(field)) {
        require(reader, json_array_size(json) == 1, "null, or an array of one value");
        json = json_array_get(json, 0);
    }
    if (field->type < QS_ARRAY_OF_VALUES) {
        read_value(reader, field->entry, json, qs_make_elements(&reader->host, field, record, 1).entries);
        return;
    }
    require(reader, json_is_array(json), "an array");
    const qs_map elements = qs_make_elements(&reader->host, field, record, json_array_size(json));
    if (json_array_size(json) > elements.count)
        qs_reader_refuse(reader, "this array has room for only %u", elements.count);
    for (size_t at = 0; at < json_array_size(json); at++) {
        qs_reader_enter(reader, qs_format(&reader->host, "%zu", at));
        read_value(reader, field->entry, json_array_get(json, at), qs_entry_at(&elements, field->entry, at));
        reader->depth--;
    }
    qs_field_normalise(field, record);
    require(reader, qs_elements_of(field, record).count == elements.count, "a set, which has nothing twice");
}

void qs_read_field(qs_reader *reader, const qs_field *field, const json_t *json, void *record)
{
    void *value = qs_field_in(field, record);
    switch (field->type) {
    case QS_INT:
    case QS_SERIAL:
        *(qs_int *)value = qs_read_int(reader, json);
        require(reader, field->type == QS_INT || (uint64_t)qs_read_int(reader, json) < UINT32_MAX,
                "from 0 to 4294967294");
        break;
    case QS_BOOL:
        *(qs_int *)value = qs_read_bool(reader, json);
        break;
    case QS_ENUM:
        require(reader, json_is_string(json), "a word in quotes");
        *(qs_int *)value =
            (qs_int)find_name(reader, json_string_value(json), field->names, sizeof *field->names);
        break;
    case QS_REF:
        *(qs_ref *)value = qs_read_ref(reader, json, field->flags);
        break;
    case QS_SET:
        require(reader, json_is_array(json), "an array of names");
        for (size_t at = 0; at < json_array_size(json); at++)
            new_entry(reader, value, sizeof(qs_ref),
                      qs_read_ref(reader, json_array_get(json, at), field->flags));
        break;
    case QS_COUNTS:
    case QS_MAP:
        read_map(reader, field, json, value);
        break;
    default:
        read_elements(reader, field, json, record);
    }
}

void qs_read_record(qs_reader *reader, const qs_record *shape, const json_t *json, void *record)
{
    const char *key;
    json_t *value;
    uint64_t seen = 0;
    require(reader, !json || json_is_object(json), "an object");
    json_object_foreach((json_t *)json, key, value) {
        const size_t index = enter_known(reader, key, shape->fields, sizeof *shape->fields, &seen);
        if (!json_is_null(value))
            qs_read_field(reader, &shape->fields[index], value, record);
        reader->depth--;
    }
    QS_EACH_FIELD(field, shape)
        if (field->type == QS_REF && limits_sorts(field->flags) && !(field->flags & QS_OR_NULL) &&
            qs_field_is_zero(field, record))
            qs_reader_refuse(reader, "\"%s\" is missing", field->name);
}

void *qs_read_message(qs_reader *reader, const json_t *json)
{
    const qs_protocol *protocol = reader->host.model->protocol;
    const char *kind = json_string_value(qs_member(json, "kind"));
    require(reader, kind, "a message, with a \"kind\"");
    const size_t index = find_name(reader, kind, protocol->messages, sizeof *protocol->messages);
    qs_int *message = qs_pool_take(reader->host.pool, protocol->message_size);
    *message = (qs_int)index;
    const qs_record shape = qs_message_shape(protocol, message);
    qs_reader_enter(reader, "body");
    qs_read_record(reader, &shape, qs_member(json, "body"), message);
    reader->depth--;
    return message;
}

/* An array's element has its index as its key. */
size_t qs_line_of_place(const qs_reader *reader, const char *text)
{
    size_t line = 0, found_line = 0, matched = 0, nesting = 0, element = 0;
    bool in_array = false;
    for (const char *at = text; *at && matched < reader->depth && matched < QS_DEEPEST_PLACE; at++) {
        const bool is_here = nesting == matched + 1;
        char index[24];
        snprintf(index, sizeof index, "%zu", element);
        bool matches = is_here && in_array && *at == '{' && strcmp(index, reader->place[matched]) == 0;
        if (*at == '"') {
            const char *start = ++at;
            while (*at && *at != '"')
                at += at[0] == '\\' && at[1] ? 2 : 1;
            if (!*at)
                break;
            const size_t length = (size_t)(at - start);
            matches = is_here && at[1 + strspn(at + 1, " \t\n")] == ':' &&
                      strlen(reader->place[matched]) == length &&
                      strncasecmp(start, reader->place[matched], length) == 0;
        }
        element += is_here && *at == ',';
        if (matches)
            matched++, found_line = line;
        if ((*at == '{' || *at == '[') && ++nesting == matched + 1)
            in_array = *at == '[', element = 0;
        if ((*at == '}' || *at == ']') && nesting-- <= matched + 1)
            break;
        line += *at == '\n';
    }
    return found_line;
}
