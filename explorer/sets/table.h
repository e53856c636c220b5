/* A table that never forgets, and a growing array, for one thread. Both draw on the search's budget, and give
 * up on the thread's pool if that runs out. */
#ifndef QS_EXPLORER_SETS_TABLE_H
#define QS_EXPLORER_SETS_TABLE_H

#include "explorer/state/thread.h"

typedef struct qs_table_entry {
    uint64_t key;
    uint32_t tag;
    uint32_t answer; /* one more than what was stored, so that 0 marks a free entry */
} qs_table_entry;

/* Starts as {0}. A question is a key and a tag, as in a qs_cache. */
typedef struct qs_table {
    qs_table_entry *entries;
    size_t count;
    unsigned bits;
} qs_table;

static inline qs_table_entry *qs_table_place(const qs_table *table, uint64_t key, uint32_t tag)
{
    const size_t mask = ((size_t)1 << table->bits) - 1;
    const uint64_t hash = (key ^ key >> 29) * 0x9e3779b97f4a7c15U + tag * 0xd6e8feb86659fd93U;
    for (size_t at = hash >> (64 - table->bits);; at = (at + 1) & mask) {
        qs_table_entry *entry = &table->entries[at];
        if (!entry->answer || (entry->key == key && entry->tag == tag))
            return entry;
    }
}

/* QS_UNKNOWN if nothing is stored. Several threads may call it while none adds. */
static inline uint32_t qs_table_find(const qs_table *table, uint64_t key, uint32_t tag)
{
    return table->entries ? qs_table_place(table, key, tag)->answer - 1 : QS_UNKNOWN;
}

/* Returns `answer`. */
uint32_t qs_table_add(qs_thread *thread, qs_table *table, uint64_t key, uint32_t tag, uint32_t answer);
void qs_table_free(qs_budget *budget, qs_table *table);

/* As qs_buffer_room and qs_buffer_free, but the budget is charged. No array has 2^32 items. */
void qs_array_grow(qs_thread *thread, qs_buffer *array, size_t item_size, size_t more);
void qs_array_free(qs_budget *budget, qs_buffer *array);

static inline void *qs_array_room(qs_thread *thread, qs_buffer *array, size_t item_size, size_t more)
{
    if ((array->count + more) * item_size >= array->bytes)
        qs_array_grow(thread, array, item_size, more);
    return (unsigned char *)array->items + array->count * item_size;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is a type. */
#define QS_ARRAY_ADD(thread, array, type, value)                                                             \
    do {                                                                                                     \
        type const added = value;                                                                            \
        *(type *)qs_array_room(thread, array, sizeof(type), 1) = added;                                      \
        (array)->count++;                                                                                    \
    } while (0)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
