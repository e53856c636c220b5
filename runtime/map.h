/* The native host's maps and stacks. A map's entries are dense and in no order. One with room for more than
 * QS_RT_SMALL_MAP has a hash index after them: two slots an entry, each 0 or an entry's position plus 1. */
#ifndef QS_RUNTIME_MAP_H
#define QS_RUNTIME_MAP_H

#include "runtime/core.h"

#include <string.h>

enum { QS_RT_SMALL_MAP = 8 };

void *qs_rt_indexed_get(const qs_map *map, size_t stride, qs_ref key);
void qs_rt_indexed_prefetch(const qs_map *map, size_t stride, qs_ref key);
/* The key is not in the map. Only the new entry's key is set. */
void *qs_rt_map_append(qs_rt_context *host, qs_map *map, size_t stride, qs_ref key)
    __attribute__((returns_nonnull));
void qs_rt_indexed_erase(qs_map *map, size_t stride, qs_ref key);
qs_map qs_rt_indexed_copy(qs_rt_context *host, const qs_map *map, size_t stride);
void qs_rt_stack_grow(qs_rt_context *host, qs_stack *stack);

/* A set that borrows its entries has no room, and so is small whatever its count. */
QS_RT_INLINE bool qs_rt_map_is_small(const qs_map *map, size_t stride)
{
    return map->bytes <= QS_RT_SMALL_MAP * stride;
}

QS_RT_INLINE void *qs_rt_map_get(const qs_map *map, size_t stride, qs_ref key)
{
    if (!qs_rt_map_is_small(map, stride))
        return qs_rt_indexed_get(map, stride, key);
    for (size_t at = 0; at < map->count; at++)
        if (qs_key_at(map, stride, at) == key)
            return map->entries + at * stride;
    return NULL;
}

QS_RT_INLINE void *qs_rt_map_put(qs_rt_context *host, qs_map *map, size_t stride, qs_ref key)
{
    unsigned char *entry = qs_rt_map_get(map, stride, key);
    if (!entry) {
        entry = qs_rt_map_append(host, map, stride, key);
        memset(entry + sizeof key, 0, stride - sizeof key);
    }
    return entry;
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
        qs_rt_indexed_erase(map, stride, key);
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
    return (qs_map){memcpy(qs_rt_take(host, bytes), map->entries, bytes), map->count, (uint32_t)bytes};
}

static inline bool qs_rt_set_add(qs_rt_context *host, qs_set *set, qs_ref member)
{
    const size_t before = set->count;
    qs_rt_map_put(host, set, sizeof member, member);
    return set->count != before;
}

static inline void qs_rt_push(qs_rt_context *host, qs_stack *stack, qs_ref item)
{
    if (stack->count * sizeof item == stack->bytes)
        qs_rt_stack_grow(host, stack);
    stack->items[stack->count++] = item;
}

static inline void qs_rt_stack_clear(qs_rt_context *host, qs_stack *stack)
{
    if (stack->bytes)
        qs_rt_give(host, stack->items, stack->bytes);
    *stack = (qs_stack){0};
}

#endif
