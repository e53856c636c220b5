/* Maps and collections for a user's rules. A rule of interface 1 changes the runtime's maps in place. In one
 * of interface 2, and in a `choose`, each change makes a new sorted map, so that one which was assigned
 * elsewhere stays as it was. */
#include "runtime/native.h"

#include "model/collections.h"
#include "model/value.h"
#include "runtime/heap/trace.h"
#include "runtime/host/attempt.h"
#include "runtime/host/values.h"

#include <stdlib.h>

static void add_held_actors(qs_host *host, qs_set *held)
{
    qs_set objects = {0};
    qs_stack pending = {0};
    qs_rt_push_state(host, &pending, host->self);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;) {
        if (qs_is_object(x) && qs_rt_set_add(host, &objects, x))
            qs_rt_push_fields(host, &pending, x);
        else if (qs_is_actor(x) && x != qs_rt_actor_ref(host->self))
            qs_rt_set_add(host, held, x);
    }
    qs_rt_stack_clear(host, &pending);
    qs_rt_map_clear(host, &objects);
}

/* A behaviour in progress also holds what it is sending. */
void qs_native_fill(qs_map *map)
{
    qs_host *host = (qs_host *)(void *)map->entries;
    *map = host->collector->shares_objects ? qs_rt_roots(host, host->self) : (qs_set){0};
    if (!host->collector->shares_objects)
        add_held_actors(host, map);
    const qs_rt_args *given = &host->attempt.given;
    const qs_ref self = qs_rt_actor_ref(host->self);
    if (host->outgoing && given->x != self)
        qs_rt_set_add(host, map, given->x);
    if (host->outgoing)
        QS_MEMBERS(x, given->set)
            if (x != self)
                qs_rt_set_add(host, map, x);
}

size_t qs_map_position(const qs_map *map, size_t stride, qs_ref key)
{
    size_t low = 0, high = map->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (qs_key_at(map, stride, middle) < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void *qs_map_get(const qs_map *map, size_t stride, qs_ref key)
{
    if (qs_native_filled(map)->bytes != QS_NATIVE_SORTED)
        return qs_rt_map_get(map, stride, key);
    const size_t at = qs_map_position(map, stride, key);
    return at < map->count && qs_key_at(map, stride, at) == key ? map->entries + at * stride : NULL;
}

static int by_key(const void *left, const void *right)
{
    const qs_ref a = *(const qs_ref *)left, b = *(const qs_ref *)right;
    return (a > b) - (a < b);
}

/* It has room for one more entry. */
static qs_map new_copy(qs_host *host, const qs_map *map, size_t stride)
{
    const qs_map copy = {qs_rt_scratch(host, (map->count + (size_t)1) * stride), map->count,
                         QS_NATIVE_SORTED};
    if (map->count)
        memcpy(copy.entries, map->entries, map->count * stride);
    return copy;
}

static qs_map sorted_copy(qs_host *host, const qs_map *map, size_t stride)
{
    const qs_map copy = new_copy(host, qs_native_filled(map), stride);
    if (map->bytes != QS_NATIVE_SORTED)
        qsort(copy.entries, copy.count, stride, by_key);
    return copy;
}

static void *open_gap(qs_map *map, size_t stride, size_t at)
{
    unsigned char *entry = map->entries + at * stride;
    memmove(entry + stride, entry, (map->count++ - at) * stride);
    return entry;
}

static void close_gap(qs_map *map, size_t stride, size_t at)
{
    memmove(map->entries + at * stride, map->entries + (at + 1) * stride, (--map->count - at) * stride);
    if (!map->count)
        *map = (qs_map){0};
}

/* An argument of a step has no room of its own. */
static void make_changeable(qs_host *host, qs_map *map, size_t stride)
{
    if (qs_native_filled(map)->count && map->bytes <= QS_NATIVE_SORTED)
        *map = qs_rt_map_copy(host, map, stride);
}

void *qs_map_put(qs_host *host, qs_map *map, size_t stride, qs_ref key)
{
    if (!host->attempt.copies_on_write) {
        make_changeable(host, map, stride);
        return qs_rt_map_put(host, map, stride, key);
    }
    *map = sorted_copy(host, map, stride);
    void *entry = qs_map_get(map, stride, key);
    if (entry)
        return entry;
    return memcpy(memset(open_gap(map, stride, qs_map_position(map, stride, key)), 0, stride), &key,
                  sizeof key);
}

void qs_map_erase(qs_host *host, qs_map *map, size_t stride, qs_ref key)
{
    if (!host->attempt.copies_on_write) {
        make_changeable(host, map, stride);
        qs_rt_map_erase(host, map, stride, key);
    } else if (qs_map_get(map, stride, key)) {
        *map = sorted_copy(host, map, stride);
        close_gap(map, stride, qs_map_position(map, stride, key));
    }
}

qs_map qs_map_copy(qs_host *host, const qs_map *map, size_t stride)
{
    if (!qs_size(map))
        return (qs_map){0};
    return host->attempt.copies_on_write ? sorted_copy(host, map, stride) : qs_rt_map_copy(host, map, stride);
}

void qs_clear(qs_host *host, qs_map *map)
{
    if (host->attempt.copies_on_write || map->bytes <= QS_NATIVE_UNFILLED)
        *map = (qs_map){0};
    else
        qs_rt_map_clear(host, map);
}

bool qs_add(qs_host *host, qs_set *set, qs_ref member)
{
    if (host->attempt.copies_on_write && qs_has(set, member))
        return false;
    const size_t before = qs_size(set);
    qs_map_put(host, set, sizeof member, member);
    return set->count != before;
}

qs_set qs_map_keys(qs_host *host, const qs_map *map, size_t stride)
{
    qs_set keys = {0};
    if (!host->attempt.copies_on_write) {
        for (size_t at = 0; at < qs_size(map); at++)
            qs_rt_set_add(host, &keys, qs_key_at(map, stride, at));
    } else if (qs_size(map)) {
        qs_ref *members = qs_rt_scratch(host, map->count * sizeof *members);
        for (size_t at = 0; at < map->count; at++)
            members[at] = qs_key_at(map, stride, at);
        if (map->bytes != QS_NATIVE_SORTED)
            qsort(members, map->count, sizeof *members, by_key);
        keys = (qs_set){(unsigned char *)members, map->count, QS_NATIVE_SORTED};
    }
    return keys;
}

void qs_push(qs_host *host, qs_stack *stack, qs_ref item)
{
    if (host->attempt.copies_on_write && stack->count * sizeof item == stack->bytes) {
        stack->bytes = 2 * stack->bytes + QS_RT_CACHE_LINE;
        qs_ref *items = qs_rt_scratch(host, stack->bytes);
        stack->items = stack->count ? memcpy(items, stack->items, stack->count * sizeof item) : items;
    }
    qs_rt_push(host, stack, item);
    qs_rt_give_way(host);
}

void qs_stack_clear(qs_host *host, qs_stack *stack)
{
    if (host->attempt.copies_on_write)
        *stack = (qs_stack){0};
    else
        qs_rt_stack_clear(host, stack);
}

static void require_transaction(const qs_host *host)
{
    if (!host->attempt.end)
        qs_rt_blame(host,
                    "copies a record, or uses a collection of interface 2, outside a rule of that interface");
}

void *qs_record_clone(qs_host *host, const qs_record *shape, const void *record)
{
    require_transaction(host);
    return qs_rt_deep_copy(shape, record, qs_rt_scratch(host, qs_rt_deep_size(shape, record)));
}

bool qs_insert(qs_host *host, qs_map *collection, qs_type kind, const qs_record *shape, const void *value)
{
    void *element = qs_record_clone(host, shape, value);
    qs_record_normalise(shape, element);
    if (kind == QS_SET_OF_VALUES && qs_copies_of(collection, shape, element))
        return false;
    *collection = new_copy(host, collection, shape->size);
    size_t at = collection->count;
    while (kind != QS_SEQUENCE_OF_VALUES && at > 0 &&
           qs_record_compare(shape, element, qs_entry_at(collection, shape, at - 1)) < 0)
        at--;
    memcpy(open_gap(collection, shape->size, at), element, shape->size);
    return true;
}

void *qs_edit_at(qs_host *host, qs_map *collection, size_t stride, size_t position)
{
    require_transaction(host);
    if (position >= collection->count)
        qs_rt_blame(host, "asks for the element %td of a collection that has %u", (ptrdiff_t)position,
                    collection->count);
    *collection = new_copy(host, collection, stride);
    return collection->entries + position * stride;
}

void qs_delete_at(qs_host *host, qs_map *collection, size_t stride, size_t position)
{
    qs_edit_at(host, collection, stride, position);
    close_gap(collection, stride, position);
}

bool qs_delete(qs_host *host, qs_map *collection, const qs_record *shape, const void *value)
{
    size_t at = 0;
    while (at < collection->count && !qs_equal(shape, qs_entry_at(collection, shape, at), value))
        at++;
    const bool is_found = at < collection->count;
    if (is_found)
        qs_delete_at(host, collection, shape->size, at);
    return is_found;
}
