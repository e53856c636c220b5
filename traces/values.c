#include "traces/values.h"
#include "model/collections.h"
#include "model/print.h"
#include "model/value.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct reader {
    qs_host *host;
    const char *at;
} reader;

static _Noreturn void refuse(const reader *in, const char *expected)
{
    qs_abandon(in->host, QS_BAD_INPUT, "expected %s at '%.40s'", expected, in->at);
}

static size_t word_length(reader *in)
{
    in->at += strspn(in->at, " \t");
    return strcspn(in->at, " \t(){}[],:");
}

static bool accept_mark(reader *in, char mark)
{
    word_length(in);
    const bool is_there = *in->at == mark;
    in->at += is_there;
    return is_there;
}

static void expect_mark(reader *in, char mark)
{
    if (!accept_mark(in, mark))
        refuse(in, qs_format(in->host, "'%c'", mark));
}

static bool accept_word(reader *in, const char *word)
{
    const size_t length = word_length(in);
    const bool is_there = length == strlen(word) && strncasecmp(in->at, word, length) == 0;
    in->at += is_there ? length : 0;
    return is_there;
}

/* Whether a list that has had `count` items goes on. */
static bool has_more(reader *in, char closer, size_t count)
{
    if (accept_mark(in, closer))
        return false;
    if (count)
        expect_mark(in, ',');
    return true;
}

static qs_int read_int(reader *in)
{
    const size_t length = word_length(in);
    char *end;
    errno = 0;
    const qs_int value = strtoll(in->at, &end, 10);
    if (!length || end != in->at + length || errno)
        refuse(in, "a whole number");
    in->at = end;
    return value;
}

static qs_int read_constant(reader *in, const char *const *names)
{
    const char *valid = "";
    for (qs_int at = 0; names[at]; at++) {
        if (accept_word(in, names[at]))
            return at;
        valid = qs_format(in->host, "%s%s%s", valid, !at ? "" : names[at + 1] ? ", " : " or ", names[at]);
    }
    refuse(in, valid);
}

static qs_ref read_ref(reader *in)
{
    const size_t length = word_length(in);
    qs_ref ref;
    if (!qs_parse_ref(in->host->model->protocol, in->at, length, &ref))
        refuse(in, "a name such as a0");
    in->at += length;
    return ref;
}

static void read_field(reader *in, const qs_field *field, void *record);

/* The member that is named next, or else `otherwise`. A word that nothing follows is a value. */
static const qs_field *read_member_name(reader *in, const qs_record *shape, const qs_field *otherwise)
{
    QS_EACH_FIELD(field, shape) {
        reader ahead = *in;
        if (accept_word(&ahead, field->name) && (word_length(&ahead) || !strchr(",)", *ahead.at))) {
            *in = ahead;
            return field;
        }
    }
    return otherwise;
}

/* Members may be named or in order, and those left out are zero. */
static void read_members(reader *in, const qs_record *shape, void *record)
{
    expect_mark(in, '(');
    const qs_field *field = shape->fields;
    for (size_t count = 0; has_more(in, ')', count); count++, field++) {
        field = read_member_name(in, shape, field);
        if (!field->name)
            refuse(in, "')'");
        qs_field_clear(in->host, field, record);
        read_field(in, field, record);
    }
}

static void read_value(reader *in, const qs_record *shape, void *value)
{
    if (qs_is_bare(shape))
        read_field(in, shape->fields, value);
    else
        read_members(in, shape, value);
}

static void read_map(reader *in, const qs_record *entry, qs_map *map)
{
    expect_mark(in, '{');
    for (size_t count = 0; has_more(in, '}', count); count++) {
        void *added = qs_map_put(in->host, map, entry->size, read_ref(in));
        if (!entry->fields || !entry->fields->name)
            continue;
        expect_mark(in, ':');
        qs_record_clear(in->host, entry, added);
        if (entry->fields[1].name)
            read_members(in, entry, added);
        else
            read_field(in, entry->fields, added);
    }
}

static void read_elements(reader *in, const qs_field *field, void *record)
{
    const qs_record *shape = field->entry;
    if (field->type == QS_OPTIONAL_VALUE && accept_word(in, "none"))
        return;
    if (field->type < QS_ARRAY_OF_VALUES) {
        if (qs_brackets_value(field))
            expect_mark(in, '[');
        read_value(in, shape, qs_make_elements(in->host, field, record, 1).entries);
        if (qs_brackets_value(field))
            expect_mark(in, ']');
        return;
    }
    const bool is_ordered = field->type < QS_SET_OF_VALUES;
    const qs_map array = qs_elements_of(field, record);
    expect_mark(in, is_ordered ? '[' : '{');
    for (size_t count = 0; has_more(in, is_ordered ? ']' : '}', count); count++) {
        if (field->type == QS_ARRAY_OF_VALUES && count == array.count)
            refuse(in, "the end of the array");
        void *element = qs_field_is_collection(field) ? qs_pool_take(in->host->pool, shape->size)
                                                      : qs_entry_at(&array, shape, count);
        read_value(in, shape, element);
        if (qs_field_is_collection(field))
            qs_insert(in->host, qs_field_in(field, record), field->type, shape, element);
    }
}

static void read_field(reader *in, const qs_field *field, void *record)
{
    void *value = qs_field_in(field, record);
    if (qs_field_is_nested(field))
        read_elements(in, field, record);
    else if (qs_field_is_map(field))
        read_map(in, qs_entry_shape(field), value);
    else if (field->type == QS_REF)
        *(qs_ref *)value = read_ref(in);
    else if (field->type == QS_BOOL || field->type == QS_ENUM)
        *(qs_int *)value = read_constant(
            in, field->type == QS_ENUM ? field->names : (const char *const[]){"false", "true", NULL});
    else
        *(qs_int *)value = read_int(in);
}

static bool is_used_up(qs_pick_source *source)
{
    const char *at = ((qs_text_source *)source)->at;
    return strchr(")", at[strspn(at, " \t")]);
}

static bool read_argument(qs_pick_source *source, qs_host *host, const qs_field *field, void *value)
{
    qs_text_source *own = (qs_text_source *)source;
    reader in = {host, own->at};
    if (is_used_up(source))
        return false;
    if (own->needs_comma)
        expect_mark(&in, ',');
    read_field(&in, field, value);
    own->at = in.at;
    own->needs_comma = true;
    return true;
}

qs_text_source qs_source_in_text(const char *text, bool needs_comma)
{
    return (qs_text_source){{read_argument, is_used_up}, text, needs_comma};
}
