#include "explorer/support/cache.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_ENTRIES = 256,
    SPARE_ENTRIES = 16, /* past the last home, for those that overflow it */
    COUNTED_EVERY = 16, /* counting every entry would make the threads fight over the counter */
    BUDGET_SHARE = 10,  /* one cache takes at most this fraction of the budget */
    SMALL_TABLE = 1 << 16,
};

static size_t bytes_of(size_t size)
{
    return (size + SPARE_ENTRIES) * sizeof(qs_cache_entry);
}

static qs_cache_table *new_table(qs_budget *budget, size_t size)
{
    qs_cache_table *table = malloc(sizeof *table);
    qs_cache_entry *entries = table ? qs_budget_allocate(budget, bytes_of(size)) : NULL;
    if (!entries) {
        free(table);
        return NULL;
    }
    *table = (qs_cache_table){entries, size, NULL};
    return table;
}

static void free_tables(qs_budget *budget, qs_cache_table *table)
{
    while (table) {
        qs_cache_table *outgrown = table->outgrown;
        qs_budget_free(budget, table->entries, bytes_of(table->size));
        free(table);
        table = outgrown;
    }
}

qs_cache *qs_add_cache(qs_caches *caches)
{
    qs_cache *cache = aligned_alloc(_Alignof(qs_cache), sizeof *cache);
    qs_cache_table *table = cache ? new_table(caches->budget, FIRST_ENTRIES) : NULL;
    if (!table) {
        free(cache);
        return NULL;
    }
    *cache = (qs_cache){table, caches->budget, caches->first};
    return caches->first = cache;
}

void qs_caches_free(qs_caches *caches)
{
    while (caches->first) {
        qs_cache *cache = caches->first;
        caches->first = cache->next;
        free_tables(cache->budget, atomic_load(&cache->table));
        free(cache);
    }
}

void qs_cache_empty(qs_cache *cache)
{
    const qs_cache_table *table = atomic_load(&cache->table);
    memset(table->entries, 0, bytes_of(table->size));
    atomic_store(&cache->count, 0);
    atomic_store(&cache->is_full, false);
}

static void halve(qs_cache *cache)
{
    qs_cache_table *table = atomic_load(&cache->table), *smallest = new_table(cache->budget, FIRST_ENTRIES);
    const size_t size = table->size / 2;
    if (!smallest)
        return;
    free_tables(cache->budget, table);
    table = new_table(cache->budget, size);
    atomic_store(&cache->table, table ? table : smallest);
    if (table)
        free_tables(cache->budget, smallest);
    atomic_store(&cache->count, 0);
    atomic_store(&cache->is_full, false);
}

void qs_caches_tidy(qs_caches *caches)
{
    for (qs_cache *cache = caches->first; cache; cache = cache->next) {
        qs_cache_table *table = atomic_load(&cache->table);
        free_tables(cache->budget, table->outgrown);
        table->outgrown = NULL;
        if (table->size > FIRST_ENTRIES && bytes_of(table->size) > qs_budget_left(cache->budget))
            halve(cache);
        else if (atomic_load(&cache->is_full))
            qs_cache_empty(cache);
    }
}

/* Returns the entry's index, or SIZE_MAX if there was no room. */
static size_t insert(qs_cache_table *table, uint64_t key, uint64_t tag_and_answer)
{
    for (size_t at = qs_cache_home(table, key, (uint32_t)(tag_and_answer >> 32));
         at + 1 < table->size + SPARE_ENTRIES; at++) {
        qs_cache_entry *entry = &table->entries[at];
        uint64_t found = atomic_load_explicit(&entry->key, memory_order_relaxed);
        if (found || !atomic_compare_exchange_strong_explicit(&entry->key, &found, key + 1,
                                                              memory_order_relaxed, memory_order_relaxed))
            continue;
        atomic_store_explicit(&entry->tag_and_answer, tag_and_answer, memory_order_release);
        return at;
    }
    return SIZE_MAX;
}

/* Other threads go on using the old table meanwhile. What they add there too late is merely forgotten. */
static void grow(qs_cache *cache, qs_cache_table *old)
{
    const size_t size = old->size * (old->size < SMALL_TABLE ? 4 : 2);
    const bool is_affordable = bytes_of(size) <= cache->budget->limit / BUDGET_SHARE &&
                               bytes_of(size) <= qs_budget_left(cache->budget) / 3 && size <= UINT32_MAX;
    qs_cache_table *table = is_affordable ? new_table(cache->budget, size) : NULL;
    if (!table) {
        atomic_store_explicit(&cache->is_full, true, memory_order_relaxed);
        return;
    }
    for (const qs_cache_entry *entry = old->entries; entry < old->entries + old->size + SPARE_ENTRIES;
         entry++) {
        const uint64_t rest = atomic_load_explicit(&entry->tag_and_answer, memory_order_acquire);
        if (!rest)
            continue;
        const uint64_t key = atomic_load_explicit(&entry->key, memory_order_relaxed);
        size_t at = qs_cache_home(table, key - 1, (uint32_t)(rest >> 32));
        while (atomic_load_explicit(&table->entries[at].key, memory_order_relaxed))
            at++;
        if (at + 1 == size + SPARE_ENTRIES)
            continue;
        atomic_store_explicit(&table->entries[at].key, key, memory_order_relaxed);
        atomic_store_explicit(&table->entries[at].tag_and_answer, rest, memory_order_relaxed);
    }
    table->outgrown = old;
    atomic_store_explicit(&cache->table, table, memory_order_release);
}

uint32_t qs_remember(qs_cache *cache, uint64_t key, uint32_t tag, uint32_t answer)
{
    qs_cache_table *table = atomic_load_explicit(&cache->table, memory_order_acquire);
    if (atomic_load_explicit(&cache->is_full, memory_order_relaxed) ||
        insert(table, key, (uint64_t)tag << 32 | (answer + 1)) % COUNTED_EVERY != 0)
        return answer;
    const size_t count = atomic_fetch_add_explicit(&cache->count, COUNTED_EVERY, memory_order_relaxed);
    if (count > table->size / 2 && !atomic_exchange(&cache->is_growing, true)) {
        if (table == atomic_load(&cache->table))
            grow(cache, table);
        atomic_store(&cache->is_growing, false);
    }
    return answer;
}
