/* Comparing the model's values with those in a log. A difference's path is written on the way out, last part
 * first. */
#include "model/print.h"
#include "model/random.h"
#include "model/value.h"
#include "traces/conform/retrace.h"

#include <inttypes.h>

enum { MEMBERS_SHOWN = 12 };

qs_ref qs_ref_of_item(const qs_retrace *run, const qs_item *item)
{
    if (!item || item->kind == QS_J_NULL)
        return QS_NONE;
    qs_ref ref = run->parties[qs_names_find(&run->log->names, item)].ref;
    if (ref)
        return ref;
    /* A ref may hold a plain number. */
    const bool is_number = item->length && item->text[0] >= '0' && item->text[0] <= '9' &&
                           qs_defined_of(run->log->model.protocol) &&
                           qs_parse_ref(run->log->model.protocol, item->text, item->length, &ref);
    return is_number ? ref : QS_UNKNOWN;
}

static bool lies_within(qs_retrace *run, int length, const char *part)
{
    qs_text path = {0};
    qs_text *field = &run->result->field;
    qs_text_printf(&path, "%.*s%s%s", length, part, field->length ? "." : "", qs_text_string(field));
    qs_text_free(field);
    *field = path;
    return false;
}

static void put_value(const qs_retrace *run, qs_text *text, const qs_field *field, const void *record)
{
    const void *value = qs_field_in(field, record);
    if (field->type == QS_REF) {
        qs_put_logged_ref(run, text, *(const qs_ref *)value);
    } else if (field->type == QS_ENUM) {
        qs_text_printf(text, "\"%s\"", field->names[*(const qs_int *)value]);
    } else if (field->type == QS_BOOL) {
        qs_text_put(text, *(const qs_int *)value ? "true" : "false");
    } else if (qs_field_is_nested(field)) {
        qs_print_field(text, run->log->model.protocol, field, record);
    } else if (!qs_field_is_map(field)) {
        qs_text_printf(text, "%" PRId64, *(const qs_int *)value);
    } else {
        const qs_map *map = value;
        qs_text_put(text, field->type == QS_SET ? "[" : "{");
        for (size_t at = 0; at < map->count && at < MEMBERS_SHOWN; at++) {
            const qs_count *entry = qs_entry_at(map, qs_entry_shape(field), at);
            qs_text_put(text, at ? "," : "");
            qs_put_logged_ref(run, text, *(const qs_ref *)entry);
            if (field->type == QS_COUNTS)
                qs_text_printf(text, ":%" PRId64, entry->count);
            qs_text_put(text, field->type == QS_MAP ? ":…" : "");
        }
        if (map->count > MEMBERS_SHOWN)
            qs_text_printf(text, ", and %u more", map->count - MEMBERS_SHOWN);
        qs_text_put(text, field->type == QS_SET ? "]" : "}");
    }
}

static bool differs(qs_retrace *run, const qs_field *field, const void *record, const qs_item *item)
{
    const char *quote = item && item->kind == QS_J_STRING ? "\"" : "";
    if (item)
        qs_text_printf(&run->result->logged, "%s%.*s%s", quote, QS_ITEM_TEXT(item), quote);
    else
        qs_text_put(&run->result->logged, "left out");
    put_value(run, &run->result->modelled, field, record);
    return false;
}

static bool matches_field(qs_retrace *run, const qs_field *field, const void *record, const qs_item *item);

static bool matches_map(qs_retrace *run, const qs_field *field, const void *record, const qs_item *item)
{
    const qs_map *map = qs_field_in(field, record);
    const qs_record *shape = qs_entry_shape(field);
    const bool is_set = field->type == QS_SET, is_size = item->kind == QS_J_INTEGER;
    if ((!is_size && item->kind != (is_set ? QS_J_ARRAY : QS_J_OBJECT)) || item->number != map->count)
        return differs(run, field, record, item);
    /* With as many keys, all in the map, only a repeated one could hide a missing one, and the sum shows
     * that. */
    uint64_t sum = 0, position = 0;
    for (const qs_item *key = item + 1; key < item + item->span;
         key += is_set ? key->span : 1 + key[1].span) {
        const qs_ref ref = qs_ref_of_item(run, key);
        const void *entry = qs_map_get(map, shape->size, ref);
        if (!entry)
            return differs(run, field, record, item);
        sum += qs_mix(ref) - qs_mix(qs_key_at(map, shape->size, position++));
        if (field->type == QS_COUNTS ? !matches_field(run, shape->fields, entry, key + 1)
                                     : !is_set && !qs_matches_record(run, shape, entry, key + 1, false))
            return lies_within(run, QS_ITEM_TEXT(key));
    }
    return sum == 0 || differs(run, field, record, item);
}

static bool matches_field(qs_retrace *run, const qs_field *field, const void *record, const qs_item *item)
{
    if (qs_field_is_map(field))
        return matches_map(run, field, record, item);
    if (qs_field_is_nested(field)) {
        qs_host host = {.pool = &run->scratch, .model = run->host.model};
        void *logged = qs_pool_take(host.pool, field->offset + qs_field_size(field));
        return (qs_read_logged(run, &host, field, item, logged) &&
                qs_field_compare(field, logged, record) == 0) ||
               differs(run, field, record, item);
    }
    const qs_int value = *(const qs_int *)qs_field_in(field, record);
    const bool is_equal = field->type == QS_REF    ? qs_ref_of_item(run, item) == (qs_ref)value
                          : field->type == QS_ENUM ? qs_item_is(item, field->names[value])
                          : field->type == QS_BOOL ? item->kind == (value ? QS_J_TRUE : QS_J_FALSE)
                                                   : item->kind == QS_J_INTEGER && item->number == value;
    return is_equal || differs(run, field, record, item);
}

static bool is_foreign(qs_retrace *run, const qs_item *item, const char *modelled)
{
    qs_text_printf(&run->result->logged, "%.*s", QS_ITEM_TEXT(item));
    qs_text_put(&run->result->modelled, modelled);
    return false;
}

bool qs_matches_record(qs_retrace *run, const qs_record *shape, const void *record, const qs_item *object,
                       bool may_omit)
{
    if (object->kind != QS_J_OBJECT)
        return is_foreign(run, object, "a record");
    uint64_t given = 0;
    QS_ITEM_KEYS(key, object)
    {
        const qs_field *field = shape->fields;
        while (field && field->name && !qs_item_is(key, field->name))
            field++;
        if (field && field->name ? !matches_field(run, field, record, key + 1)
                                 : !is_foreign(run, key + 1, "no field"))
            return lies_within(run, QS_ITEM_TEXT(key));
        given |= (uint64_t)1 << ((field - shape->fields) & 63);
    }
    QS_EACH_FIELD(field, shape)
        if (!may_omit && !(given >> ((field - shape->fields) & 63) & 1) && !qs_field_is_zero(field, record))
            return differs(run, field, record, NULL) || lies_within(run, -1, field->name);
    return true;
}
