/* The native host's maps and stacks. A map's entries are dense and in no order. One with room for more than
 * QS_RT_SMALL_MAP has a hash index after them: two slots an entry, each 0 or an entry's position plus 1. */
#ifndef QS_RUNTIME_MAP_H
#define QS_RUNTIME_MAP_H

#include "runtime/core/fiber.h"

#include <string.h>

enum { QS_RT_SMALL_MAP = 8, QS_RT_INDEX_BYTES_AN_ENTRY = 2 * sizeof(uint32_t) };

/* Moves the entries to a block with room for at least this many. */
void qs_rt_map_resize(qs_rt_context *host, qs_map *map, size_t stride, size_t needed);
void qs_rt_indexed_erase(qs_rt_context *host, qs_map *map, size_t stride, qs_ref key);
qs_map qs_rt_indexed_copy(qs_rt_context *host, const qs_map *map, size_t stride);
void qs_rt_stack_grow(qs_rt_context *host, qs_stack *stack);
/* Gives back the room of a stack that is mostly empty. */
void qs_rt_stack_shrink(qs_rt_context *host, qs_stack *stack);

/* A set that borrows its entries has no room, and so is small whatever its count. */
QS_RT_INLINE bool qs_rt_map_is_small(const qs_map *map, size_t stride)
{
    return map->bytes <= QS_RT_SMALL_MAP * stride;
}

static inline qs_set qs_rt_borrowed_set(const qs_ref *members, size_t count)
{
    return (qs_set){(unsigned char *)members, (uint32_t)count, 0};
}

typedef struct qs_rt_map_index {
    uint32_t *slots;
    size_t room;
} qs_rt_map_index;

/* The room is a power of two, which spares a division. */
QS_RT_INLINE qs_rt_map_index qs_rt_index_of(const qs_map *map, size_t stride)
{
    const size_t room = (size_t)1 << (__builtin_ctz(map->bytes) -
                                      __builtin_ctz((unsigned)stride + QS_RT_INDEX_BYTES_AN_ENTRY));
    return (qs_rt_map_index){(uint32_t *)(void *)(map->entries + room * stride), room};
}

/* The product's top bits spread evenly spaced keys with hardly a collision. An address's low four bits are 0.
 * Actors that lie side by side mostly know each other, so they get nearby slots, which saves misses in a
 * large table. */
QS_RT_INLINE size_t qs_rt_home_of(qs_rt_map_index index, qs_ref key)
{
    enum { NEIGHBOURHOOD = 2048 };
    const bool is_actor = qs_is_actor(key);
    const qs_ref far = is_actor ? key / NEIGHBOURHOOD : key >> 4 | key << 60,
                 near = is_actor ? key % NEIGHBOURHOOD / QS_RT_CACHE_LINE : 0;
    return (size_t)((far * 0x9e3779b97f4a7c15U >> __builtin_clzll(index.room)) + near) & (2 * index.room - 1);
}

/* The key's slot, or the empty one where it would go. */
QS_RT_INLINE uint32_t *qs_rt_slot_of(const qs_map *map, size_t stride, qs_ref key)
{
    const qs_rt_map_index index = qs_rt_index_of(map, stride);
    size_t slot = qs_rt_home_of(index, key);
    while (index.slots[slot] && qs_key_at(map, stride, index.slots[slot] - 1) != key)
        slot = (slot + 1) & (2 * index.room - 1);
    return &index.slots[slot];
}

QS_RT_INLINE void qs_rt_map_prefetch(const qs_map *map, size_t stride, qs_ref key)
{
    if (qs_rt_map_is_small(map, stride))
        return;
    const qs_rt_map_index index = qs_rt_index_of(map, stride);
    __builtin_prefetch(&index.slots[qs_rt_home_of(index, key)]);
}

QS_RT_INLINE void *qs_rt_map_get(const qs_map *map, size_t stride, qs_ref key)
{
    if (!qs_rt_map_is_small(map, stride)) {
        const uint32_t found = *qs_rt_slot_of(map, stride, key);
        return found ? map->entries + (found - 1) * stride : NULL;
    }
    for (size_t at = 0; at < map->count; at++)
        if (qs_key_at(map, stride, at) == key)
            return map->entries + at * stride;
    return NULL;
}

QS_RT_INLINE void *qs_rt_new_entry(qs_map *map, size_t stride, qs_ref key)
{
    return memcpy(memset(map->entries + map->count++ * stride, 0, stride), &key, sizeof key);
}

/* The key is not in the map. */
QS_RT_INLINE void *qs_rt_map_append(qs_rt_context *host, qs_map *map, size_t stride, qs_ref key)
{
    if (!map->bytes)
        *map = (qs_map){qs_rt_take(host, 2 * stride), 0, (uint32_t)(2 * stride)};
    else if (map->count * (qs_rt_map_is_small(map, stride) ? stride : stride + QS_RT_INDEX_BYTES_AN_ENTRY) >=
             map->bytes)
        qs_rt_map_resize(host, map, stride, map->count + (size_t)1);
    if (!qs_rt_map_is_small(map, stride))
        *qs_rt_slot_of(map, stride, key) = map->count + 1;
    return qs_rt_new_entry(map, stride, key);
}

QS_RT_INLINE void *qs_rt_map_put(qs_rt_context *host, qs_map *map, size_t stride, qs_ref key)
{
    if (qs_rt_map_is_small(map, stride)) {
        void *entry = qs_rt_map_get(map, stride, key);
        return entry ? entry : qs_rt_map_append(host, map, stride, key);
    }
    qs_rt_give_way(host);
    uint32_t *slot = qs_rt_slot_of(map, stride, key);
    if (*slot)
        return map->entries + (*slot - 1) * stride;
    if (QS_RT_UNLIKELY(map->count == qs_rt_index_of(map, stride).room)) {
        qs_rt_map_resize(host, map, stride, map->count + (size_t)1);
        slot = qs_rt_slot_of(map, stride, key);
    }
    *slot = map->count + 1;
    return qs_rt_new_entry(map, stride, key);
}

QS_RT_INLINE void qs_rt_map_clear(qs_rt_context *host, qs_map *map)
{
    if (map->bytes)
        qs_rt_give(host, map->entries, map->bytes);
    *map = (qs_map){0};
}

QS_RT_INLINE void qs_rt_map_erase(qs_rt_context *host, qs_map *map, size_t stride, qs_ref key)
{
    if (qs_rt_map_is_small(map, stride)) {
        void *entry = qs_rt_map_get(map, stride, key);
        if (entry)
            memmove(entry, map->entries + --map->count * stride, stride);
    } else {
        qs_rt_indexed_erase(host, map, stride, key);
    }
    if (map->count == 0)
        qs_rt_map_clear(host, map);
}

QS_RT_INLINE qs_map qs_rt_map_copy(qs_rt_context *host, const qs_map *map, size_t stride)
{
    if (map->count == 0)
        return (qs_map){0};
    if (map->count > QS_RT_SMALL_MAP)
        return qs_rt_indexed_copy(host, map, stride);
    const size_t bytes = map->count * stride;
    unsigned char *entries = qs_rt_take(host, bytes);
    /* One entry at a time, so that each copy has a known size and needs no call. */
    for (size_t at = 0; at < map->count; at++) {
        memcpy(entries + at * stride, map->entries + at * stride, stride);
        __asm__("" ::: "memory");
    }
    return (qs_map){entries, map->count, (uint32_t)bytes};
}

static inline bool qs_rt_set_add(qs_rt_context *host, qs_set *set, qs_ref member)
{
    const size_t before = set->count;
    qs_rt_map_put(host, set, sizeof member, member);
    return set->count != before;
}

static inline bool qs_rt_set_has(const qs_set *set, qs_ref member)
{
    return qs_rt_map_get(set, sizeof member, member) != NULL;
}

QS_RT_INLINE void qs_rt_push(qs_rt_context *host, qs_stack *stack, qs_ref item)
{
    if (QS_RT_UNLIKELY(stack->count * sizeof item == stack->bytes)) {
        if (stack->bytes)
            qs_rt_stack_grow(host, stack);
        else
            *stack = (qs_stack){qs_rt_take(host, QS_RT_CACHE_LINE), 0, QS_RT_CACHE_LINE};
    }
    stack->items[stack->count++] = item;
}

QS_RT_INLINE void qs_rt_stack_clear(qs_rt_context *host, qs_stack *stack)
{
    if (stack->bytes)
        qs_rt_give(host, stack->items, stack->bytes);
    *stack = (qs_stack){0};
}

#endif
