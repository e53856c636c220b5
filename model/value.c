#include "model/value.h"
#include "model/wellformed.h"

#include <stdlib.h>
#include <string.h>

static const qs_record set_entry = {sizeof(qs_ref), NULL};
static const qs_record count_entry = QS_RECORD(qs_count, QS_FIELD(qs_count, count, QS_INT));

const qs_record *qs_entry_shape(const qs_field *field)
{
    return field->type == QS_MAP ? field->entry : field->type == QS_COUNTS ? &count_entry : &set_entry;
}

size_t qs_field_size(const qs_field *field)
{
    if (qs_field_is_map(field) || qs_field_is_collection(field))
        return sizeof(qs_map);
    if (field->type == QS_OPTIONAL_VALUE)
        return sizeof(qs_int) + field->entry->size;
    if (field->type == QS_ARRAY_OF_VALUES)
        return (field->flags >> QS_LENGTH_SHIFT) * field->entry->size;
    return field->type == QS_NESTED ? field->entry->size : sizeof(qs_int);
}

qs_int qs_enum_count(const qs_field *field)
{
    qs_int count = 0;
    while (field->names[count])
        count++;
    return count;
}

qs_map qs_make_elements(qs_host *host, const qs_field *field, void *record, size_t count)
{
    void *value = qs_field_in(field, record);
    if (field->type == QS_OPTIONAL_VALUE)
        *(qs_int *)value = count > 0;
    if (qs_field_is_collection(field) && count) {
        *(qs_map *)value = qs_map_with_room(host, field->entry->size, count);
        ((qs_map *)value)->count = (uint32_t)count;
    }
    return qs_elements_of(field, record);
}

static void clone_fields(qs_host *host, const qs_record *shape, void *copy, const void *record);

static void clone_elements(qs_host *host, const qs_field *field, void *copy, const void *record)
{
    const qs_map from = qs_elements_of(field, record);
    memset(qs_field_in(field, copy), 0, qs_field_size(field));
    const qs_map to = qs_make_elements(host, field, copy, from.count);
    for (size_t at = 0; at < from.count; at++)
        clone_fields(host, field->entry, qs_entry_at(&to, field->entry, at),
                     qs_entry_at(&from, field->entry, at));
}

static void clone_fields(qs_host *host, const qs_record *shape, void *copy, const void *record)
{
    QS_EACH_FIELD(field, shape) {
        if (qs_field_is_map(field))
            *(qs_map *)qs_field_in(field, copy) =
                qs_entries_clone(host, qs_entry_shape(field), qs_field_in(field, record));
        else if (qs_field_is_nested(field))
            clone_elements(host, field, copy, record);
        else
            *(qs_int *)qs_field_in(field, copy) = *(const qs_int *)qs_field_in(field, record);
    }
}

qs_map qs_entries_clone(qs_host *host, const qs_record *entry, const qs_map *map)
{
    const qs_map copy = qs_map_copy(host, map, entry->size);
    for (size_t at = 0; entry->fields && at < copy.count; at++)
        clone_fields(host, entry, qs_entry_at(&copy, entry, at), qs_entry_at(map, entry, at));
    return copy;
}

void *qs_record_clone(qs_host *host, const qs_record *shape, const void *record)
{
    void *copy = qs_pool_take(host->pool, shape->size);
    clone_fields(host, shape, copy, record);
    return copy;
}

void *qs_message_clone(qs_host *host, const void *message)
{
    const qs_record shape = qs_message_shape(host->model->protocol, message);
    qs_int *copy = qs_record_clone(host, &shape, message);
    *copy = qs_message_kind_of(message);
    return copy;
}

void qs_field_clear(qs_host *host, const qs_field *field, void *record)
{
    if (qs_field_is_nested(field)) {
        const qs_map elements = qs_elements_of(field, record);
        for (size_t at = 0; at < elements.count; at++)
            qs_record_clear(host, field->entry, qs_entry_at(&elements, field->entry, at));
        if (qs_field_is_collection(field))
            qs_clear(host, qs_field_in(field, record));
    }
    if (!qs_field_is_map(field)) {
        memset(qs_field_in(field, record), 0, qs_field_size(field));
        return;
    }
    qs_map *map = qs_field_in(field, record);
    for (size_t at = 0; field->type == QS_MAP && at < map->count; at++)
        qs_record_clear(host, field->entry, qs_entry_at(map, field->entry, at));
    qs_clear(host, map);
}

void qs_record_clear(qs_host *host, const qs_record *shape, void *record)
{
    QS_EACH_FIELD(field, shape)
        qs_field_clear(host, field, record);
}

bool qs_field_is_zero(const qs_field *field, const void *record)
{
    const void *value = qs_field_in(field, record);
    if (!qs_field_is_nested(field))
        return qs_field_is_map(field) ? qs_size(value) == 0 : *(const qs_int *)value == 0;
    const qs_map elements = qs_elements_of(field, record);
    if (field->type != QS_NESTED && field->type != QS_ARRAY_OF_VALUES)
        return elements.count == 0;
    for (size_t at = 0; at < elements.count; at++)
        QS_EACH_FIELD(inner, field->entry)
            if (!qs_field_is_zero(inner, qs_entry_at(&elements, field->entry, at)))
                return false;
    return true;
}

static int compare_words(const void *left, const void *right)
{
    const qs_int a = *(const qs_int *)left, b = *(const qs_int *)right;
    return (a > b) - (a < b);
}

static int compare_elements(const qs_record *shape, qs_map left, qs_map right)
{
    int order = (left.count > right.count) - (left.count < right.count);
    for (size_t at = 0; order == 0 && at < left.count; at++)
        order = qs_record_compare(shape, qs_entry_at(&left, shape, at), qs_entry_at(&right, shape, at));
    return order;
}

int qs_field_compare(const qs_field *field, const void *left_record, const void *right_record)
{
    if (qs_field_is_nested(field))
        return compare_elements(field->entry, qs_elements_of(field, left_record),
                                qs_elements_of(field, right_record));
    if (field->type == QS_BOOL && field->flags & QS_IS_DECLARED)
        return !qs_field_is_zero(field, left_record) - !qs_field_is_zero(field, right_record);
    if (!qs_field_is_map(field))
        return compare_words(qs_field_in(field, left_record), qs_field_in(field, right_record));
    const qs_map *left = qs_field_in(field, left_record), *right = qs_field_in(field, right_record);
    if (left->count != right->count)
        return left->count < right->count ? -1 : 1;
    const qs_record *entry = qs_entry_shape(field);
    int order = 0;
    for (size_t at = 0; order == 0 && at < left->count; at++) {
        const void *a = qs_entry_at(left, entry, at), *b = qs_entry_at(right, entry, at);
        order = compare_words(a, b);
        order = order ? order : qs_record_compare(entry, a, b);
    }
    return order;
}

int qs_record_compare(const qs_record *shape, const void *left, const void *right)
{
    QS_EACH_FIELD(field, shape) {
        const int order = qs_field_compare(field, left, right);
        if (order)
            return order;
    }
    return 0;
}

int qs_message_compare(const qs_protocol *protocol, const void *left, const void *right)
{
    const int order = compare_words(left, right);
    const qs_record shape = qs_message_shape(protocol, left);
    return order ? order : qs_record_compare(&shape, left, right);
}

static int compare_by_shape(const void *left, const void *right, void *shape)
{
    return qs_record_compare(shape, left, right);
}

static void sort_elements(const qs_field *field, void *record)
{
    const qs_record *shape = field->entry;
    qs_map *all = qs_field_in(field, record);
    if (field->type < QS_SET_OF_VALUES || all->count < 2)
        return;
    qsort_r(all->entries, all->count, shape->size, compare_by_shape, (void *)shape);
    if (field->type == QS_BAG_OF_VALUES)
        return;
    uint32_t kept = 1;
    for (size_t at = 1; at < all->count; at++)
        if (qs_record_compare(shape, qs_entry_at(all, shape, kept - 1), qs_entry_at(all, shape, at)))
            memmove(qs_entry_at(all, shape, kept++), qs_entry_at(all, shape, at), shape->size);
    all->count = kept;
}

static void drop_zero_counts(qs_map *counts)
{
    uint32_t kept = 0;
    QS_EACH(const qs_count, entry, counts)
        if (entry->count)
            ((qs_count *)(void *)counts->entries)[kept++] = *entry;
    counts->count = kept;
}

void qs_field_normalise(const qs_field *field, void *record)
{
    void *value = qs_field_in(field, record);
    if (field->type == QS_BOOL)
        *(qs_int *)value = *(const qs_int *)value != 0;
    if (field->type == QS_COUNTS)
        drop_zero_counts(value);
    if (field->type < QS_MAP)
        return;
    const qs_map elements = field->type == QS_MAP ? *(const qs_map *)value : qs_elements_of(field, record);
    for (size_t at = 0; at < elements.count; at++)
        qs_record_normalise(field->entry, qs_entry_at(&elements, field->entry, at));
    sort_elements(field, record);
}

void qs_record_normalise(const qs_record *shape, void *record)
{
    QS_EACH_FIELD(field, shape)
        qs_field_normalise(field, record);
}

void qs_entries_rename(const qs_record *entry, qs_map *map, qs_renamer *rename, void *context)
{
    bool sorted = true;
    for (size_t at = 0; at < map->count; at++) {
        qs_ref *key = qs_entry_at(map, entry, at);
        *key = rename(context, *key);
        sorted = sorted && (at == 0 || qs_key_at(map, entry->size, at - 1) < *key);
        qs_record_rename(entry, key, rename, context);
    }
    if (!sorted)
        qsort(map->entries, map->count, entry->size, compare_words);
}

void qs_field_rename(const qs_field *field, void *record, qs_renamer *rename, void *context)
{
    void *value = qs_field_in(field, record);
    if (field->type == QS_REF) {
        *(qs_ref *)value = rename(context, *(qs_ref *)value);
    } else if (qs_field_is_map(field)) {
        qs_entries_rename(qs_entry_shape(field), value, rename, context);
    } else if (qs_field_is_nested(field)) {
        const qs_map elements = qs_elements_of(field, record);
        for (size_t at = 0; at < elements.count; at++)
            qs_record_rename(field->entry, qs_entry_at(&elements, field->entry, at), rename, context);
        sort_elements(field, record);
    }
}

void qs_record_rename(const qs_record *shape, void *record, qs_renamer *rename, void *context)
{
    QS_EACH_FIELD(field, shape)
        qs_field_rename(field, record, rename, context);
}
