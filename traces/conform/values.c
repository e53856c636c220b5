/* Reading a value of any shape from a log, in the model's names. */
#include "model/collections.h"
#include "model/firing.h"
#include "model/value.h"
#include "traces/conform/naming.h"

static bool read_members(const qs_naming *naming, qs_host *host, const qs_record *shape, const qs_item *item,
                         void *record)
{
    if (qs_is_bare(shape))
        return qs_read_logged(naming, host, shape->fields, item, record);
    if (item->kind != QS_J_OBJECT)
        return false;
    QS_ITEM_KEYS(key, item)
    {
        const qs_field *field = shape->fields;
        while (field->name && !qs_item_is(key, field->name))
            field++;
        if (!field->name || !qs_field_is_zero(field, record) ||
            !(qs_leaves_out(key + 1, field) || qs_read_logged(naming, host, field, key + 1, record)))
            return false;
    }
    return true;
}

static bool read_map(const qs_naming *naming, qs_host *host, const qs_field *field, const qs_item *item,
                     qs_map *map)
{
    const qs_record *entry = qs_entry_shape(field);
    const bool is_set = field->type == QS_SET;
    if (item->kind != (is_set ? QS_J_ARRAY : QS_J_OBJECT))
        return false;
    for (const qs_item *key = item + 1; key < item + item->span;
         key += is_set ? key->span : 1 + key[1].span) {
        const qs_ref ref = qs_ref_of_item(naming, key);
        if (ref == QS_UNKNOWN || qs_map_get(map, entry->size, ref))
            return false;
        void *added = qs_map_put(host, map, entry->size, ref);
        if (!is_set &&
            !(field->type == QS_COUNTS ? qs_read_logged(naming, host, entry->fields, key + 1, added)
                                       : read_members(naming, host, entry, key + 1, added)))
            return false;
    }
    return true;
}

static bool read_elements(const qs_naming *naming, qs_host *host, const qs_field *field, const qs_item *item,
                          void *record)
{
    if (field->type == QS_OPTIONAL_VALUE && item->kind == QS_J_NULL)
        return true;
    if (qs_brackets_value(field) && (item->kind != QS_J_ARRAY || qs_item_count(item++) != 1))
        return false;
    if (field->type < QS_ARRAY_OF_VALUES)
        return read_members(naming, host, field->entry, item,
                            qs_make_elements(host, field, record, 1).entries);
    if (item->kind != QS_J_ARRAY)
        return false;
    const qs_map elements = qs_make_elements(host, field, record, qs_item_count(item));
    size_t at = 0;
    QS_ITEMS(element, item)
    if (at == elements.count ||
        !read_members(naming, host, field->entry, element, qs_entry_at(&elements, field->entry, at++)))
        return false;
    return true;
}

static bool read_word(const qs_naming *naming, const qs_field *field, const qs_item *item, qs_int *value)
{
    switch (field->type) {
    case QS_REF:
        *value = (qs_int)qs_ref_of_item(naming, item);
        return (qs_ref)*value != QS_UNKNOWN;
    case QS_BOOL:
        *value = item->kind == QS_J_TRUE;
        return *value || item->kind == QS_J_FALSE;
    case QS_ENUM:
        while (field->names[*value] && !qs_item_is(item, field->names[*value]))
            ++*value;
        return field->names[*value] != NULL;
    default:
        *value = item->number;
        return item->kind == QS_J_INTEGER;
    }
}

bool qs_read_logged(const qs_naming *naming, qs_host *host, const qs_field *field, const qs_item *item,
                    void *record)
{
    void *value = qs_field_in(field, record);
    const bool is_read = qs_field_is_nested(field) ? read_elements(naming, host, field, item, record)
                         : qs_field_is_map(field)  ? read_map(naming, host, field, item, value)
                                                   : read_word(naming, field, item, value);
    qs_field_normalise(field, record);
    return is_read;
}
