/* The reference host's maps, stacks and queues. */
#include "model/firing.h"

#include <string.h>

enum { LARGEST_MAP = 1 << 30 };

static void reserve(qs_host *host, qs_map *map, size_t needed)
{
    if (needed > LARGEST_MAP)
        qs_abandon(host, QS_PAST_LIMIT, "a map has grown past %d bytes", LARGEST_MAP);
    size_t bytes = map->bytes;
    map->entries = qs_pool_grow(host->pool, map->entries, &bytes, needed);
    map->bytes = (uint32_t)bytes;
}

void *qs_map_put(qs_host *host, qs_map *map, size_t stride, qs_ref key)
{
    const bool is_last = map->count == 0 || qs_key_at(map, stride, map->count - 1) < key;
    const size_t at = is_last ? map->count : qs_map_position(map, stride, key);
    if (!is_last && qs_key_at(map, stride, at) == key)
        return map->entries + at * stride;
    reserve(host, map, (map->count + 1) * stride);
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
    qs_map copy = {0};
    if (map->count == 0)
        return copy;
    reserve(host, &copy, map->count * stride);
    memcpy(copy.entries, map->entries, map->count * stride);
    copy.count = map->count;
    return copy;
}

void qs_clear(qs_host *host, qs_map *map)
{
    qs_pool_give(host->pool, map->entries, map->bytes);
    *map = (qs_map){0};
}

qs_set qs_map_keys(qs_host *host, const qs_map *map, size_t stride)
{
    qs_set keys = {0};
    for (size_t at = 0; at < map->count; at++)
        qs_add(host, &keys, qs_key_at(map, stride, at));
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
