/* Each change makes a new array, so that a collection which was assigned elsewhere stays as it was. */
#include "model/collections.h"
#include "model/calls.h"
#include "model/replaced.h"
#include "model/value.h"
#include "model/wellformed.h"

#include <string.h>

#define BARE_SHAPE(T, type) const qs_record T##_shape = {sizeof(T), QS_FIELDS({"", 0, type, QS_IS_DECLARED})}
BARE_SHAPE(qs_int, QS_INT);
BARE_SHAPE(qs_bool, QS_BOOL);
BARE_SHAPE(qs_ref, QS_REF);
BARE_SHAPE(qs_set, QS_SET);
BARE_SHAPE(qs_counts, QS_COUNTS);
BARE_SHAPE(qs_serial, QS_SERIAL);

bool qs_equal(const qs_record *shape, const void *left, const void *right)
{
    return qs_record_compare(shape, left, right) == 0;
}

bool qs_insert(qs_host *host, qs_map *collection, qs_type kind, const qs_record *shape, const void *value)
{
    const qs_map old = *collection;
    void *element = qs_record_clone(host, shape, value);
    qs_record_normalise(shape, element);
    if (kind == QS_SET_OF_VALUES && qs_copies_of(&old, shape, element))
        return false;
    size_t at = old.count;
    while (kind != QS_SEQUENCE_OF_VALUES && at > 0 &&
           qs_record_compare(shape, element, qs_entry_at(&old, shape, at - 1)) < 0)
        at--;
    if (kind == QS_SEQUENCE_OF_VALUES)
        qs_watch_replaced(host, &old, shape->size);
    *collection = qs_map_with_room(host, shape->size, old.count + (size_t)1);
    collection->count = old.count + 1;
    if (old.count) {
        memcpy(collection->entries, old.entries, at * shape->size);
        memcpy(qs_entry_at(collection, shape, at + 1), qs_entry_at(&old, shape, at),
               (old.count - at) * shape->size);
    }
    memcpy(qs_entry_at(collection, shape, at), element, shape->size);
    return true;
}

void *qs_edit_at(qs_host *host, qs_map *collection, size_t stride, size_t position)
{
    if (position >= collection->count)
        qs_blame(host, "asks for the element %td of a collection that has %u", (ptrdiff_t)position,
                 collection->count);
    qs_watch_replaced(host, collection, stride);
    *collection = qs_map_copy(host, collection, stride);
    return collection->entries + position * stride;
}

void qs_delete_at(qs_host *host, qs_map *collection, size_t stride, size_t position)
{
    unsigned char *element = qs_edit_at(host, collection, stride, position);
    memmove(element, element + stride, (--collection->count - position) * stride);
    if (collection->count == 0)
        *collection = (qs_map){0};
}

bool qs_delete(qs_host *host, qs_map *collection, const qs_record *shape, const void *value)
{
    for (size_t at = 0; at < collection->count; at++) {
        if (qs_equal(shape, qs_entry_at(collection, shape, at), value)) {
            qs_delete_at(host, collection, shape->size, at);
            return true;
        }
    }
    return false;
}

qs_int qs_copies_of(const qs_map *collection, const qs_record *shape, const void *value)
{
    qs_int copies = 0;
    for (size_t at = 0; at < collection->count; at++)
        copies += qs_equal(shape, qs_entry_at(collection, shape, at), value);
    return copies;
}
