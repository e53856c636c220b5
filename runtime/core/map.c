#include "runtime/core/map.h"

enum { SHRINKS_AT = 8, LOOK_AHEAD = 8 };

/* Every entry starts with a ref, so its size is a multiple of a ref's. */
static void copy_entry(unsigned char *to, const unsigned char *from, size_t stride)
{
    for (size_t at = 0; at < stride; at += sizeof(qs_ref))
        memcpy(to + at, from + at, sizeof(qs_ref));
}

/* Fresh pages are slow to touch, so a large block is filled in pieces. NULL stands for zeros. */
static void *fill(qs_rt_context *host, void *to, const void *from, size_t bytes)
{
    enum { PIECE = 256 << 10 };
    for (size_t done = 0; done < bytes; done += PIECE) {
        const size_t piece = bytes - done < PIECE ? bytes - done : PIECE;
        if (from)
            memcpy((char *)to + done, (const char *)from + done, piece);
        else
            memset((char *)to + done, 0, piece);
        if (host->fiber)
            qs_rt_count_job_work(host, piece / QS_RT_CACHE_LINE);
    }
    return to;
}

static void build_index(qs_rt_context *host, const qs_map *map, size_t stride)
{
    const qs_rt_map_index index = qs_rt_index_of(map, stride);
    fill(host, index.slots, NULL, index.room * QS_RT_INDEX_BYTES_AN_ENTRY);
    for (uint32_t at = 0; at < map->count; at++) {
        if (at + LOOK_AHEAD < map->count)
            __builtin_prefetch(&index.slots[qs_rt_home_of(index, qs_key_at(map, stride, at + LOOK_AHEAD))],
                               1);
        size_t slot = qs_rt_home_of(index, qs_key_at(map, stride, at));
        while (index.slots[slot])
            slot = (slot + 1) & (2 * index.room - 1);
        index.slots[slot] = at + 1;
        qs_rt_give_way(host);
    }
}

static qs_map copy_with_room(qs_rt_context *host, const qs_map *map, size_t stride, size_t needed)
{
    size_t room = 2;
    while (room < needed)
        room *= 2;
    const size_t bytes = room * (room > QS_RT_SMALL_MAP ? stride + QS_RT_INDEX_BYTES_AN_ENTRY : stride);
    if (bytes > UINT32_MAX)
        qs_rt_fail(host, QS_PAST_LIMIT, "a table of the collector's has grown past 4 GiB");
    const qs_map copy = {qs_rt_take(host, bytes), map->count, (uint32_t)bytes};
    fill(host, copy.entries, map->entries, map->count * stride);
    if (room > QS_RT_SMALL_MAP)
        build_index(host, &copy, stride);
    return copy;
}

qs_map qs_rt_indexed_copy(qs_rt_context *host, const qs_map *map, size_t stride)
{
    if (qs_rt_map_is_small(map, stride) || map->count <= qs_rt_index_of(map, stride).room / 2)
        return copy_with_room(host, map, stride, map->count);
    return (qs_map){fill(host, qs_rt_take(host, map->bytes), map->entries, map->bytes), map->count,
                    map->bytes};
}

void qs_rt_map_resize(qs_rt_context *host, qs_map *map, size_t stride, size_t needed)
{
    const qs_map moved = copy_with_room(host, map, stride, needed);
    qs_rt_map_clear(host, map);
    *map = moved;
}

/* Moves later slots of the run back, so that no search stops short at the gap. */
static void vacate(const qs_map *map, size_t stride, const uint32_t *emptied)
{
    const qs_rt_map_index index = qs_rt_index_of(map, stride);
    const size_t mask = 2 * index.room - 1;
    size_t gap = (size_t)(emptied - index.slots);
    for (size_t slot = (gap + 1) & mask; index.slots[slot]; slot = (slot + 1) & mask) {
        const size_t home = qs_rt_home_of(index, qs_key_at(map, stride, index.slots[slot] - 1));
        if (((slot - home) & mask) >= ((slot - gap) & mask)) {
            index.slots[gap] = index.slots[slot];
            gap = slot;
        }
    }
    index.slots[gap] = 0;
}

void qs_rt_indexed_erase(qs_rt_context *host, qs_map *map, size_t stride, qs_ref key)
{
    const uint32_t *slot = qs_rt_slot_of(map, stride, key), found = *slot;
    if (!found)
        return;
    vacate(map, stride, slot);
    if (found != map->count) {
        *qs_rt_slot_of(map, stride, qs_key_at(map, stride, map->count - 1)) = found;
        copy_entry(map->entries + (found - 1) * stride, map->entries + (map->count - 1) * stride, stride);
    }
    map->count--;
    if (map->bytes > QS_RT_LARGEST_POOLED && map->count < qs_rt_index_of(map, stride).room / SHRINKS_AT)
        qs_rt_map_resize(host, map, stride, 2 * (size_t)map->count);
    qs_rt_give_way(host);
}

static void resize_stack(qs_rt_context *host, qs_stack *stack, size_t bytes)
{
    const qs_stack moved = {qs_rt_take(host, bytes), stack->count, bytes};
    fill(host, moved.items, stack->items, stack->count * sizeof(qs_ref));
    qs_rt_stack_clear(host, stack);
    *stack = moved;
}

void qs_rt_stack_grow(qs_rt_context *host, qs_stack *stack)
{
    resize_stack(host, stack, 2 * stack->bytes);
}

void qs_rt_stack_shrink(qs_rt_context *host, qs_stack *stack)
{
    if (!stack->count)
        qs_rt_stack_clear(host, stack);
    else if (stack->bytes > QS_RT_LARGEST_POOLED && stack->count * sizeof(qs_ref) < stack->bytes / SHRINKS_AT)
        resize_stack(host, stack, 2 * stack->count * sizeof(qs_ref));
}
