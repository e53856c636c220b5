/* The reference host's maps, stacks and queues. */
#include "model/calls.h"
#include "model/replaced.h"
#include "model/wellformed.h"

#include <string.h>

enum { LARGEST_MAP = 1 << 30, LARGEST_ENTRY = 1 << 24 };

static size_t room_of(const qs_map *map)
{
    return map->bytes ? (size_t)1 << (map->bytes & ((1U << QS_ROOM_BITS) - 1)) : 0;
}

static uint32_t describe(size_t stride, size_t room)
{
    return (uint32_t)stride << QS_ROOM_BITS | (64U - (unsigned)__builtin_clzll(room - 1));
}

static void require_small(const qs_host *host, size_t stride, size_t count)
{
    if (count * stride > LARGEST_MAP || stride > LARGEST_ENTRY)
        qs_abandon(host, QS_PAST_LIMIT, "a map has grown past %d bytes", LARGEST_MAP);
}

qs_map qs_map_with_room(qs_host *host, size_t stride, size_t count)
{
    require_small(host, stride, count);
    const size_t room = count * stride < 16 ? 16 : count * stride;
    return (qs_map){qs_pool_take(host->pool, room), 0, describe(stride, room)};
}

static void reserve(qs_host *host, qs_map *map, size_t stride, size_t count)
{
    size_t room = room_of(map);
    if (count * stride <= room)
        return;
    require_small(host, stride, count);
    map->entries = qs_pool_grow(host->pool, map->entries, &room, count * stride);
    map->bytes = describe(stride, room);
}

static inline void require_unsent(const qs_host *host, const qs_map *map)
{
    enum { KEPT = sizeof host->sent_maps / sizeof *host->sent_maps };
    for (unsigned at = 0; at < host->sent_map_count && at < KEPT; at++)
        if (host->sent_maps[at] == map->entries)
            qs_blame(host, "changes a set or map that it has sent; send a QS_COPY of it, or qs_move it");
}

static inline void require_changeable(const qs_host *host, const qs_map *map, size_t stride)
{
    if (map->bytes && qs_stride_of(map) != stride)
        qs_blame(host, "uses entries of %zu bytes in a map whose shape, or earlier use, says %zu bytes",
                 stride, qs_stride_of(map));
    require_unsent(host, map);
}

static void copy_before_writing(qs_host *host, qs_map *map, size_t stride)
{
    /* A set has only keys, so nothing is written through a pointer into it. */
    if (stride > sizeof(qs_ref))
        qs_watch_replaced(host, map, stride);
    *map = qs_map_copy(host, map, stride);
}

void *qs_map_put(qs_host *host, qs_map *map, size_t stride, qs_ref key)
{
    require_changeable(host, map, stride);
    if (host->copies_on_write)
        copy_before_writing(host, map, stride);
    const bool is_last = map->count == 0 || qs_key_at(map, stride, map->count - 1) < key;
    const size_t at = is_last ? map->count : qs_map_position(map, stride, key);
    if (!is_last && qs_key_at(map, stride, at) == key)
        return map->entries + at * stride;
    reserve(host, map, stride, map->count + 1);
    unsigned char *entry = map->entries + at * stride;
    if (!is_last)
        memmove(entry + stride, entry, (map->count - at) * stride);
    memcpy(entry, &key, sizeof key);
    if (stride > sizeof key)
        memset(entry + sizeof key, 0, stride - sizeof key);
    map->count++;
    return entry;
}

void qs_map_erase(qs_host *host, qs_map *map, size_t stride, qs_ref key)
{
    require_changeable(host, map, stride);
    if (host->copies_on_write)
        copy_before_writing(host, map, stride);
    unsigned char *entry = qs_map_get(map, stride, key);
    if (!entry)
        return;
    map->count--;
    memmove(entry, entry + stride, (size_t)(map->entries + map->count * stride - entry));
    if (map->count == 0)
        qs_clear(host, map);
}

qs_map qs_map_copy(qs_host *host, const qs_map *map, size_t stride)
{
    if (map->count == 0)
        return (qs_map){0};
    qs_map copy = qs_map_with_room(host, stride, map->count);
    memcpy(copy.entries, map->entries, map->count * stride);
    copy.count = map->count;
    return copy;
}

void qs_clear(qs_host *host, qs_map *map)
{
    require_unsent(host, map);
    if (map->bytes && !host->copies_on_write)
        qs_pool_give(host->pool, map->entries, room_of(map));
    *map = (qs_map){0};
}

qs_set qs_map_keys(qs_host *host, const qs_map *map, size_t stride)
{
    if (!map->count)
        return (qs_set){0};
    /* They are sorted already, and adding them one by one would copy the set each time in interface 2. */
    qs_set keys = qs_map_with_room(host, sizeof(qs_ref), map->count);
    for (; keys.count < map->count; keys.count++)
        ((qs_ref *)(void *)keys.entries)[keys.count] = qs_key_at(map, stride, keys.count);
    return keys;
}

void qs_push(qs_host *host, qs_stack *stack, qs_ref item)
{
    stack->items = qs_pool_grow(host->pool, stack->items, &stack->bytes, (stack->count + 1) * sizeof item);
    stack->items[stack->count++] = item;
}

void qs_stack_clear(qs_host *host, qs_stack *stack)
{
    qs_pool_give(host->pool, stack->items, stack->bytes);
    *stack = (qs_stack){0};
}

/* Taking the head only advances `items`, so a long mailbox costs constant time a message. */
static void make_room_for_one(qs_pool *pool, qs_queue *queue)
{
    const size_t skipped = queue->block ? (size_t)(queue->items - queue->block) : 0;
    if (queue->block && (skipped + queue->count + 1) * sizeof(qs_envelope) <= queue->bytes)
        return;
    if (queue->block)
        memmove(queue->block, queue->items, queue->count * sizeof(qs_envelope));
    queue->block =
        qs_pool_grow(pool, queue->block, &queue->bytes, 2 * (queue->count + 1) * sizeof(qs_envelope));
    queue->items = queue->block;
}

void qs_queue_insert(qs_pool *pool, qs_queue *queue, size_t position, qs_envelope envelope)
{
    make_room_for_one(pool, queue);
    memmove(queue->items + position + 1, queue->items + position,
            (queue->count - position) * sizeof envelope);
    queue->items[position] = envelope;
    queue->count++;
}

qs_envelope qs_queue_remove(qs_queue *queue, size_t position)
{
    const qs_envelope removed = queue->items[position];
    memmove(queue->items + 1, queue->items, position * sizeof removed);
    queue->items++;
    queue->count--;
    return removed;
}

void qs_queue_clear(qs_pool *pool, qs_queue *queue)
{
    qs_pool_give(pool, queue->block, queue->bytes);
    *queue = (qs_queue){0};
}
