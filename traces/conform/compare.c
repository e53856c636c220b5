/* Comparing the model's values with those in a log. A difference's path is written on the way out, last part
 * first. */
#include "model/defined.h"
#include "model/firing.h"
#include "model/print.h"
#include "model/random.h"
#include "model/value.h"
#include "traces/conform/naming.h"

#include <inttypes.h>
#include <stdio.h>

enum { MEMBERS_SHOWN = 12 };

qs_ref qs_ref_of_item(const qs_naming *naming, const qs_item *item)
{
    if (!item || item->kind == QS_J_NULL)
        return QS_NONE;
    qs_ref ref = naming->find(naming, item);
    if (ref)
        return ref;
    /* A ref may hold a plain number. */
    char digits[24];
    const bool is_integer = item->kind == QS_J_INTEGER;
    const char *text = is_integer ? digits : item->text;
    const size_t length =
        is_integer ? (size_t)snprintf(digits, sizeof digits, "%" PRId64, item->number) : item->length;
    const bool is_number = length && *text >= '0' && *text <= '9' && qs_defined_of(naming->model->protocol) &&
                           qs_parse_ref(naming->model->protocol, text, length, &ref);
    return is_number ? ref : QS_UNKNOWN;
}

bool qs_item_names(qs_naming *naming, const qs_item *item, qs_ref ref)
{
    return qs_ref_of_item(naming, item) == ref ||
           (naming->is_partial && (qs_is_open(item) || naming->accepts(naming, item, ref)));
}

void qs_forget_difference(qs_conformance *result)
{
    qs_text_reset(&result->field);
    qs_text_reset(&result->logged);
    qs_text_reset(&result->modelled);
}

bool qs_difference_within(qs_conformance *result, int length, const char *part)
{
    qs_text path = {0};
    qs_text *field = &result->field;
    qs_text_printf(&path, "%.*s%s%s", length, part, field->length ? "." : "", qs_text_string(field));
    qs_text_free(field);
    *field = path;
    return false;
}

static void put_value(const qs_naming *naming, qs_text *text, const qs_field *field, const void *record)
{
    const void *value = qs_field_in(field, record);
    if (field->type == QS_REF) {
        naming->put(naming, text, *(const qs_ref *)value);
    } else if (field->type == QS_ENUM) {
        qs_text_printf(text, "\"%s\"", field->names[*(const qs_int *)value]);
    } else if (field->type == QS_BOOL) {
        qs_text_put(text, *(const qs_int *)value ? "true" : "false");
    } else if (qs_field_is_nested(field)) {
        qs_print_field(text, naming->model->protocol, field, record);
    } else if (!qs_field_is_map(field)) {
        qs_text_printf(text, "%" PRId64, *(const qs_int *)value);
    } else {
        const qs_map *map = value;
        qs_text_put(text, field->type == QS_SET ? "[" : "{");
        for (size_t at = 0; at < map->count && at < MEMBERS_SHOWN; at++) {
            const qs_count *entry = qs_entry_at(map, qs_entry_shape(field), at);
            qs_text_put(text, at ? "," : "");
            naming->put(naming, text, *(const qs_ref *)entry);
            if (field->type == QS_COUNTS)
                qs_text_printf(text, ":%" PRId64, entry->count);
            qs_text_put(text, field->type == QS_MAP ? ":…" : "");
        }
        if (map->count > MEMBERS_SHOWN)
            qs_text_printf(text, ", and %u more", map->count - MEMBERS_SHOWN);
        qs_text_put(text, field->type == QS_SET ? "]" : "}");
    }
}

static bool differs(qs_naming *naming, const qs_field *field, const void *record, const qs_item *item)
{
    const char *quote = item && item->kind == QS_J_STRING ? "\"" : "";
    if (item)
        qs_text_printf(&naming->result->logged, "%s%.*s%s", quote, QS_ITEM_TEXT(item), quote);
    else
        qs_text_put(&naming->result->logged, "left out");
    put_value(naming, &naming->result->modelled, field, record);
    return false;
}

static bool matches_entry(qs_naming *naming, const qs_field *field, const void *entry, const qs_item *key)
{
    const qs_record *shape = qs_entry_shape(field);
    return field->type == QS_COUNTS
               ? qs_matches_field(naming, shape->fields, entry, key + 1)
               : field->type == QS_SET || qs_matches_record(naming, shape, entry, key + 1, false);
}

/* The first entry that is not used, and whose key a name may newly stand for. */
static const void *accepted_entry(qs_naming *naming, const qs_field *field, const qs_map *map,
                                  const qs_item *key, const bool *is_used)
{
    const size_t bindings = naming->binding_count;
    for (size_t at = 0; at < map->count; at++) {
        const void *entry = qs_entry_at(map, qs_entry_shape(field), at);
        if (!is_used[at] && naming->accepts(naming, key, *(const qs_ref *)entry) &&
            matches_entry(naming, field, entry, key)) {
            naming->has_guessed |= naming->binding_count > bindings && at + 1 < map->count;
            return entry;
        }
        naming->retract(naming, bindings);
        qs_forget_difference(naming->result);
    }
    return NULL;
}

static size_t position_of(const qs_field *field, const qs_map *map, const unsigned char *entry)
{
    return (size_t)(entry - map->entries) / qs_entry_shape(field)->size;
}

/* Whether the same name comes earlier in a logged map, with a value that is partly left out. */
static bool follows_open_value(const qs_naming *naming, const qs_item *logged, const qs_item *key)
{
    for (const qs_item *other = logged + 1; other < key; other += 1 + other[1].span)
        if (!qs_is_whole(other + 1) && qs_ref_of_item(naming, other) == qs_ref_of_item(naming, key))
            return true;
    return false;
}

/* A name that was used again may mean an earlier holder than the one whose entry has just differed. If so,
 * that holder's entry is used in its place. Otherwise the difference is told again. */
static bool matches_another_holder(qs_naming *naming, const qs_field *field, const qs_map *map,
                                   const qs_item *key, const unsigned char *differing, size_t bindings,
                                   bool *is_used)
{
    naming->retract(naming, bindings);
    qs_forget_difference(naming->result);
    const unsigned char *other = accepted_entry(naming, field, map, key, is_used);
    if (!other)
        return matches_entry(naming, field, differing, key);
    is_used[position_of(field, map, differing)] = false;
    is_used[position_of(field, map, other)] = true;
    return true;
}

static bool matches_map(qs_naming *naming, const qs_field *field, const void *record, const qs_item *item)
{
    const qs_map *map = qs_field_in(field, record);
    const qs_record *shape = qs_entry_shape(field);
    const bool is_set = field->type == QS_SET, is_size = item->kind == QS_J_INTEGER;
    if ((!is_size && item->kind != (is_set ? QS_J_ARRAY : QS_J_OBJECT)) || item->number != map->count)
        return differs(naming, field, record, item);
    /* With as many keys, all in the map, only a repeated one could hide a missing one, and the sum shows
     * that. */
    uint64_t sum = 0, position = 0;
    bool *is_used = naming->is_partial && !is_size ? qs_pool_take(naming->scratch, map->count) : NULL;
    for (const qs_item *key = item + 1; key < item + item->span;
         key += is_set ? key->span : 1 + key[1].span) {
        if (naming->is_partial && is_set && qs_is_open(key))
            continue;
        const unsigned char *entry = qs_map_get(map, shape->size, qs_ref_of_item(naming, key));
        /* A repeated name may mean two of its holders. */
        if (is_used && (!entry || is_used[position_of(field, map, entry)]))
            entry = accepted_entry(naming, field, map, key, is_used);
        if (!entry) {
            /* An earlier key with an open value may have taken the entry that this one needs. */
            naming->has_guessed |= is_used && !is_set && follows_open_value(naming, item, key);
            return differs(naming, field, record, item);
        }
        if (is_used)
            is_used[position_of(field, map, entry)] = true;
        sum += qs_mix(*(const qs_ref *)entry) - qs_mix(qs_key_at(map, shape->size, position++));
        const size_t bindings = naming->binding_count;
        if (!matches_entry(naming, field, entry, key) &&
            !(is_used && matches_another_holder(naming, field, map, key, entry, bindings, is_used)))
            return qs_difference_within(naming->result, QS_ITEM_TEXT(key));
    }
    return sum == 0 || naming->is_partial || differs(naming, field, record, item);
}

static bool matches_element(qs_naming *naming, const qs_record *shape, const void *element,
                            const qs_item *item)
{
    return qs_is_bare(shape) ? qs_matches_field(naming, shape->fields, element, item)
                             : qs_matches_record(naming, shape, element, item, true);
}

/* Gives each item an element of its own. An item may fit several, so it goes back on a choice if it must. */
static bool matches_in_any_order(qs_naming *naming, const qs_record *shape, const qs_map *elements,
                                 const qs_item *array)
{
    enum { SPARE_COMPARISONS = 100000 };
    struct choice {
        const qs_item *item;
        size_t element, bindings;
    } *choices = qs_pool_take(naming->scratch, (elements->count + (size_t)1) * sizeof *choices);
    bool *is_used = qs_pool_take(naming->scratch, elements->count);
    struct choice *now = choices;
    *now = (struct choice){array + 1, 0, naming->binding_count};
    for (size_t left = (size_t)elements->count * elements->count + SPARE_COMPARISONS;
         left && now < choices + elements->count; left--) {
        naming->retract(naming, now->bindings);
        qs_forget_difference(naming->result);
        if (now->element == elements->count) {
            if (now == choices)
                return false;
            now--;
            is_used[now->element++] = false;
        } else if (!is_used[now->element] &&
                   matches_element(naming, shape, qs_entry_at(elements, shape, now->element), now->item)) {
            is_used[now->element] = true;
            now[1] = (struct choice){now->item + now->item->span, 0, naming->binding_count};
            now++;
        } else {
            now->element++;
        }
    }
    naming->has_guessed |= elements->count > 1 && naming->binding_count > choices->bindings;
    return now == choices + elements->count;
}

static bool matches_in_part(qs_naming *naming, const qs_field *field, const void *record, const qs_item *item)
{
    const qs_map elements = qs_elements_of(field, record);
    if (field->type == QS_OPTIONAL_VALUE && (item->kind == QS_J_NULL || !elements.count))
        return item->kind == QS_J_NULL && !elements.count;
    if (qs_brackets_value(field) && (item->kind != QS_J_ARRAY || qs_item_count(item++) != 1))
        return false;
    if (field->type < QS_ARRAY_OF_VALUES)
        return matches_element(naming, field->entry, elements.entries, item);
    if ((item->kind != QS_J_ARRAY && item->kind != QS_J_INTEGER) || item->number != elements.count)
        return false;
    if (item->kind == QS_J_ARRAY && field->type >= QS_SET_OF_VALUES)
        return matches_in_any_order(naming, field->entry, &elements, item);
    size_t at = 0;
    QS_ITEMS(element, item)
    if (!matches_element(naming, field->entry, qs_entry_at(&elements, field->entry, at++), element))
        return false;
    return true;
}

static bool matches_nested(qs_naming *naming, const qs_field *field, const void *record, const qs_item *item)
{
    qs_host host = {.pool = naming->scratch, .model = naming->model};
    void *logged = qs_pool_take(host.pool, field->offset + qs_field_size(field));
    if ((qs_read_logged(naming, &host, field, item, logged) &&
         qs_field_compare(field, logged, record) == 0) ||
        (naming->is_partial && matches_in_part(naming, field, record, item)))
        return true;
    qs_forget_difference(naming->result);
    return differs(naming, field, record, item);
}

bool qs_matches_field(qs_naming *naming, const qs_field *field, const void *record, const qs_item *item)
{
    if (naming->is_partial && qs_is_open(item))
        return true;
    if (qs_field_is_map(field))
        return matches_map(naming, field, record, item);
    if (qs_field_is_nested(field))
        return matches_nested(naming, field, record, item);
    const qs_int value = *(const qs_int *)qs_field_in(field, record);
    const bool is_equal = field->type == QS_REF    ? qs_item_names(naming, item, (qs_ref)value)
                          : field->type == QS_ENUM ? qs_item_is(item, field->names[value])
                          : field->type == QS_BOOL ? item->kind == (value ? QS_J_TRUE : QS_J_FALSE)
                                                   : item->kind == QS_J_INTEGER && item->number == value;
    return is_equal || differs(naming, field, record, item);
}

static bool is_foreign(qs_naming *naming, const qs_item *item, const char *modelled)
{
    qs_text_printf(&naming->result->logged, "%.*s", QS_ITEM_TEXT(item));
    qs_text_put(&naming->result->modelled, modelled);
    return false;
}

bool qs_matches_record(qs_naming *naming, const qs_record *shape, const void *record, const qs_item *object,
                       bool may_omit)
{
    if (object->kind != QS_J_OBJECT)
        return (naming->is_partial && qs_is_open(object)) || is_foreign(naming, object, "a record");
    uint64_t given = 0;
    QS_ITEM_KEYS(key, object)
    {
        const qs_field *field = shape->fields;
        while (field && field->name && !qs_item_is(key, field->name))
            field++;
        if (field && field->name && qs_leaves_out(key + 1, field))
            continue;
        if (field && field->name ? !qs_matches_field(naming, field, record, key + 1)
                                 : !is_foreign(naming, key + 1, "no field"))
            return qs_difference_within(naming->result, QS_ITEM_TEXT(key));
        given |= (uint64_t)1 << ((field - shape->fields) & 63);
    }
    QS_EACH_FIELD(field, shape)
        if (!may_omit && !naming->is_partial && !(given >> ((field - shape->fields) & 63) & 1) &&
            !qs_field_is_zero(field, record))
            return differs(naming, field, record, NULL) ||
                   qs_difference_within(naming->result, -1, field->name);
    return true;
}
