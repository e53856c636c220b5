#include "runtime/map.h"

enum { INDEX_BYTES_AN_ENTRY = 2 * sizeof(uint32_t), FIRST_STACK_BYTES = 64 };

typedef struct map_index {
    uint32_t *slots;
    size_t mask;
} map_index;

static size_t room_of(const qs_map *map, size_t stride)
{
    return map->bytes / (uint32_t)(qs_rt_map_is_small(map, stride) ? stride : stride + INDEX_BYTES_AN_ENTRY);
}

static map_index index_of(const qs_map *map, size_t stride)
{
    const size_t room = room_of(map, stride);
    return (map_index){(uint32_t *)(void *)(map->entries + room * stride), 2 * room - 1};
}

static size_t home_of(map_index index, qs_ref key)
{
    return (size_t)(key * 0x9e3779b97f4a7c15U >> 32) & index.mask;
}

/* The key's slot, or the empty one where it would go. */
static size_t slot_of(const qs_map *map, size_t stride, map_index index, qs_ref key)
{
    size_t slot = home_of(index, key);
    while (index.slots[slot] && qs_key_at(map, stride, index.slots[slot] - 1) != key)
        slot = (slot + 1) & index.mask;
    return slot;
}

static void enter(map_index index, qs_ref key, uint32_t position)
{
    size_t slot = home_of(index, key);
    while (index.slots[slot])
        slot = (slot + 1) & index.mask;
    index.slots[slot] = position + 1;
}

void *qs_rt_indexed_get(const qs_map *map, size_t stride, qs_ref key)
{
    const map_index index = index_of(map, stride);
    const uint32_t found = index.slots[slot_of(map, stride, index, key)];
    return found ? map->entries + (found - 1) * stride : NULL;
}

void qs_rt_indexed_prefetch(const qs_map *map, size_t stride, qs_ref key)
{
    const map_index index = index_of(map, stride);
    __builtin_prefetch(&index.slots[home_of(index, key)]);
}

static qs_map copy_with_room(qs_rt_context *host, const qs_map *map, size_t stride, size_t needed)
{
    size_t room = 2;
    while (room < needed)
        room *= 2;
    const size_t bytes = room * (room > QS_RT_SMALL_MAP ? stride + INDEX_BYTES_AN_ENTRY : stride);
    if (bytes > UINT32_MAX)
        qs_rt_fail(host, QS_PAST_LIMIT, "a table of the collector's has grown past 4 GiB");
    const qs_map copy = {qs_rt_take(host, bytes), map->count, (uint32_t)bytes};
    if (map->count)
        memcpy(copy.entries, map->entries, map->count * stride);
    if (room > QS_RT_SMALL_MAP) {
        const map_index index = index_of(&copy, stride);
        memset(index.slots, 0, room * INDEX_BYTES_AN_ENTRY);
        for (uint32_t at = 0; at < copy.count; at++)
            enter(index, qs_key_at(&copy, stride, at), at);
    }
    return copy;
}

qs_map qs_rt_indexed_copy(qs_rt_context *host, const qs_map *map, size_t stride)
{
    return copy_with_room(host, map, stride, map->count);
}

void *qs_rt_map_append(qs_rt_context *host, qs_map *map, size_t stride, qs_ref key)
{
    const size_t each = qs_rt_map_is_small(map, stride) ? stride : stride + INDEX_BYTES_AN_ENTRY;
    if (map->count * each >= map->bytes) {
        const qs_map larger = copy_with_room(host, map, stride, map->count + 1);
        qs_rt_map_clear(host, map);
        *map = larger;
    }
    if (!qs_rt_map_is_small(map, stride))
        enter(index_of(map, stride), key, map->count);
    return memcpy(map->entries + map->count++ * stride, &key, sizeof key);
}

/* Moves later slots of the run back, so that no search stops short at the gap. */
static void vacate(const qs_map *map, size_t stride, map_index index, size_t gap)
{
    for (size_t slot = (gap + 1) & index.mask; index.slots[slot]; slot = (slot + 1) & index.mask) {
        const size_t home = home_of(index, qs_key_at(map, stride, index.slots[slot] - 1));
        if (((slot - home) & index.mask) >= ((slot - gap) & index.mask)) {
            index.slots[gap] = index.slots[slot];
            gap = slot;
        }
    }
    index.slots[gap] = 0;
}

void qs_rt_indexed_erase(qs_map *map, size_t stride, qs_ref key)
{
    const map_index index = index_of(map, stride);
    const size_t slot = slot_of(map, stride, index, key);
    const uint32_t found = index.slots[slot];
    if (!found)
        return;
    vacate(map, stride, index, slot);
    if (found != map->count) {
        index.slots[slot_of(map, stride, index, qs_key_at(map, stride, map->count - 1))] = found;
        memcpy(map->entries + (found - 1) * stride, map->entries + (map->count - 1) * stride, stride);
    }
    map->count--;
}

void qs_rt_stack_grow(qs_rt_context *host, qs_stack *stack)
{
    const size_t bytes = stack->bytes ? 2 * stack->bytes : FIRST_STACK_BYTES;
    const qs_stack larger = {qs_rt_take(host, bytes), stack->count, bytes};
    if (stack->count)
        memcpy(larger.items, stack->items, stack->count * sizeof(qs_ref));
    qs_rt_stack_clear(host, stack);
    *stack = larger;
}
