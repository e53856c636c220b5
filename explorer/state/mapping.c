#include "explorer/state/mapping.h"

void qs_map_name(qs_thread *thread, qs_mapping *mapping, qs_ref old, qs_ref new)
{
    QS_PUT(&(qs_host){.pool = &thread->pool}, qs_name_pair, &mapping->pairs, old)->new = new;
}

qs_mapping qs_inverse_mapping(qs_thread *thread, const qs_mapping *mapping)
{
    qs_mapping inverse = {0};
    QS_EACH(const qs_name_pair, pair, &mapping->pairs)
        qs_map_name(thread, &inverse, pair->new, pair->old);
    return inverse;
}

qs_ref qs_mapped(void *mapping, qs_ref ref)
{
    const qs_name_pair *pair = QS_GET(const qs_name_pair, &((qs_mapping *)mapping)->pairs, ref);
    if (pair)
        return pair->new;
    return qs_sort_of(ref) == QS_SORT_TOKEN
               ? qs_token_ref(qs_mapped(mapping, qs_token_creator(ref)), qs_index(ref))
               : ref;
}

void qs_add_mentions(qs_host *host, const qs_record *shape, const void *record, qs_set *refs)
{
    QS_EACH_FIELD(field, shape) {
        const void *value = qs_field_in(field, record);
        if (field->type == QS_REF)
            qs_add(host, refs, *(const qs_ref *)value);
        const qs_map elements = qs_field_is_nested(field) ? qs_elements_of(field, record) : (qs_map){0};
        for (size_t at = 0; at < elements.count; at++)
            qs_add_mentions(host, field->entry, qs_entry_at(&elements, field->entry, at), refs);
        if (!qs_field_is_map(field))
            continue;
        const qs_record *entry = qs_entry_shape(field);
        for (size_t at = 0; at < qs_size(value); at++) {
            qs_add(host, refs, qs_key_at(value, entry->size, at));
            qs_add_mentions(host, entry, qs_entry_at(value, entry, at), refs);
        }
    }
}

qs_int *qs_serial_in(const qs_record *shape, const void *state)
{
    QS_EACH_FIELD(field, shape)
        if (field->type == QS_SERIAL)
            return qs_field_in(field, state);
    return NULL;
}

uint64_t qs_permutation_count(size_t count)
{
    uint64_t product = 1;
    for (; count > 1 && product < UINT32_MAX; count--)
        product *= count;
    return product < UINT32_MAX ? product : UINT32_MAX;
}

void qs_permute(qs_ref *refs, size_t count, uint64_t *index)
{
    for (size_t at = 0; at + 1 < count; at++) {
        const size_t other = at + *index % (count - at);
        const qs_ref kept = refs[at];
        *index /= count - at;
        refs[at] = refs[other];
        refs[other] = kept;
    }
}

void qs_map_permutation(qs_thread *thread, qs_mapping *mapping, qs_ref first, size_t count, uint64_t *index)
{
    qs_ref *order = qs_pool_take(&thread->pool, count * sizeof *order);
    for (size_t at = 0; at < count; at++)
        order[at] = first + at;
    qs_permute(order, count, index);
    for (size_t at = 0; at < count; at++)
        if (order[at] != first + at)
            qs_map_name(thread, mapping, first + at, order[at]);
}
