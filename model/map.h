/* What the two hosts' containers have in common, so that one shape describes a value in either. */
#ifndef QS_MODEL_MAP_H
#define QS_MODEL_MAP_H

#include "model/ref.h"

/* Starts as {0}. An entry is a struct whose first member is its qs_ref key; a set's is the key alone. */
typedef struct qs_map {
    unsigned char *entries;
    uint32_t count;
    uint32_t bytes; /* the host's note of the room */
} qs_map;
typedef qs_map qs_set;

static inline qs_ref qs_key_at(const qs_map *map, size_t stride, size_t position)
{
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a map with a count has entries. */
    return *(const qs_ref *)(const void *)(map->entries + position * stride);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the parameters are types and new names. */
/* An entry, or NULL. Like QS_PUT's, the pointer lasts until the map gains or loses an entry. */
#define QS_GET(type, map, key) ((type *)qs_map_get(map, sizeof(type), key))
/* The entry, which is added, zeroed, if it is missing. */
#define QS_PUT(host, type, map, key) ((type *)qs_map_put(host, map, sizeof(type), key))
#define QS_ERASE(host, type, map, key) qs_map_erase(host, map, sizeof(type), key)
/* A copy of a map whose entries hold no maps. */
#define QS_COPY(host, type, map) qs_map_copy(host, map, sizeof(type))
#define QS_EACH(type, entry, map) QS_EACH_ENTRY(type, entry, map)
#define QS_MEMBERS(member, set) QS_EACH_MEMBER(member, set)

/* The machinery of those two, which runtime/native.h wraps. */
#define QS_EACH_ENTRY(type, entry, map)                                                                      \
    for (type *entry = (type *)(void *)(map)->entries, *entry##_end = entry ? entry + (map)->count : NULL;   \
         entry != entry##_end; entry++)
#define QS_EACH_MEMBER(member, set)                                                                          \
    for (qs_ref member = QS_NONE, member##_at = 0;                                                           \
         member##_at < (set)->count &&                                                                       \
         (member = qs_key_at(set, sizeof(qs_ref), member##_at), (void)member, true);                         \
         member##_at++)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline size_t qs_size(const qs_map *map)
{
    return map->count;
}

/* A work list for searches. Starts as {0}. */
typedef struct qs_stack {
    qs_ref *items;
    size_t count, bytes;
} qs_stack;

/* QS_NONE when it is empty. */
static inline qs_ref qs_pop(qs_stack *stack)
{
    return stack->count ? stack->items[--stack->count] : QS_NONE;
}

#endif
