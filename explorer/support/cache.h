/* A table that remembers the results of a pure function, for all threads.
 *   1. A question is a 64-bit key and a 32-bit tag, and both are compared, so an answer is never wrong.
 *   2. Any answer may be forgotten. The table grows while memory allows, and is emptied when it is full.
 *   3. Neither looking up nor adding takes a lock. */
#ifndef QS_EXPLORER_SUPPORT_CACHE_H
#define QS_EXPLORER_SUPPORT_CACHE_H

#include "explorer/support/budget.h"

#include <stdint.h>

/* No answer has this value, and no key is UINT64_MAX. */
#define QS_UNKNOWN UINT32_MAX

/* Each holds one more than its key or its answer, so that 0 can mean that it is not yet written. */
typedef struct qs_cache_entry {
    _Atomic uint64_t key, tag_and_answer;
} qs_cache_entry;

/* The address of a table's entries, with the logarithm of their number in its lowest bits. One load gives
 * both. */
typedef uint64_t qs_cache_table;
enum { QS_TABLE_ALIGNMENT = 64, QS_MOST_OUTGROWN = 32 };

typedef struct qs_cache {
    _Atomic qs_cache_table table;
    qs_cache_table smallest;                   /* is kept, so that shrinking needs no memory */
    qs_cache_table outgrown[QS_MOST_OUTGROWN]; /* other threads may still be reading these */
    size_t outgrown_count;
    qs_budget *budget;
    struct qs_cache *next; /* in its list */
    atomic_bool is_growing, is_full;
    _Alignas(64) atomic_size_t count; /* an estimate */
} qs_cache;

/* Caches that draw on one budget. */
typedef struct qs_caches {
    qs_budget *budget;
    qs_cache *first;
} qs_caches;

/* NULL if memory ran out. The cache lasts as long as the list. */
qs_cache *qs_add_cache(qs_caches *caches);
void qs_caches_free(qs_caches *caches);

/* While these two run, no other thread may use the caches. The first frees outgrown tables, empties full
 * ones, and gives memory back if the budget is nearly used up. */
void qs_caches_tidy(qs_caches *caches);
void qs_cache_empty(qs_cache *cache);

/* Returns `answer`. */
uint32_t qs_remember(qs_cache *cache, uint64_t key, uint32_t tag, uint32_t answer);

static inline qs_cache_entry *qs_entries_of(qs_cache_table table)
{
    return (qs_cache_entry *)(uintptr_t)(table - table % QS_TABLE_ALIGNMENT);
}

static inline qs_cache_entry *qs_cache_home(qs_cache_table table, uint64_t key, uint32_t tag)
{
    return qs_entries_of(table) +
           ((key * 0x9e3779b97f4a7c15U + tag * 0xd6e8feb86659fd93U) >> (64 - table % QS_TABLE_ALIGNMENT));
}

/* Acquire order throughout: a table was filled before it was published, and an answer is often the id of a
 * record that another thread has just written. */
static inline uint32_t qs_recall(const qs_cache *cache, uint64_t key, uint32_t tag)
{
    /* The last entry is never filled, so the search ends. */
    for (const qs_cache_entry *entry =
             qs_cache_home(atomic_load_explicit(&cache->table, memory_order_acquire), key, tag);
         ; entry++) {
        const uint64_t found = atomic_load_explicit(&entry->key, memory_order_relaxed);
        const uint64_t rest = atomic_load_explicit(&entry->tag_and_answer, memory_order_acquire);
        if (__builtin_expect(found == key + 1 && rest >> 32 == tag, true))
            return (uint32_t)rest - 1;
        if (!found)
            return QS_UNKNOWN;
    }
}

/* Whether the table is too large for a core's own cache, so that prefetching pays. */
static inline bool qs_cache_is_large(const qs_cache *cache)
{
    return atomic_load_explicit(&cache->table, memory_order_relaxed) % QS_TABLE_ALIGNMENT > 17;
}

static inline void qs_cache_prefetch(const qs_cache *cache, uint64_t key, uint32_t tag)
{
    __builtin_prefetch(qs_cache_home(atomic_load_explicit(&cache->table, memory_order_relaxed), key, tag));
}

#endif
