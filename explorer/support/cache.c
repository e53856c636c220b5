#include "explorer/support/cache.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_BITS = 8,
    LARGE_BITS = 17, /* a smaller table is kept emptier, since that makes lookups quicker and costs little */
    MOST_BITS = 32,
    SPARE_ENTRIES = 16, /* past the last home, for those that overflow it */
    COUNTED_EVERY = 16, /* counting every entry would make the threads fight over the counter */
    BUDGET_SHARE = 6,   /* one cache takes at most this fraction of the budget */
};

static unsigned bits_of(qs_cache_table table)
{
    return (unsigned)(table % QS_TABLE_ALIGNMENT);
}

static size_t bytes_for(unsigned bits)
{
    return (((size_t)1 << bits) + SPARE_ENTRIES) * sizeof(qs_cache_entry);
}

static qs_cache_entry *last_entry(qs_cache_table table)
{
    return qs_entries_of(table) + bytes_for(bits_of(table)) / sizeof(qs_cache_entry) - 1;
}

/* 0 if memory ran out. */
static qs_cache_table new_table(qs_budget *budget, unsigned bits)
{
    const uintptr_t entries = (uintptr_t)qs_budget_allocate(budget, bytes_for(bits));
    return entries ? entries | bits : 0;
}

static void free_table(qs_budget *budget, qs_cache_table table)
{
    qs_budget_free(budget, qs_entries_of(table), bytes_for(bits_of(table)));
}

static void free_outgrown(qs_cache *cache)
{
    while (cache->outgrown_count)
        free_table(cache->budget, cache->outgrown[--cache->outgrown_count]);
}

qs_cache *qs_add_cache(qs_caches *caches)
{
    qs_cache *cache = aligned_alloc(_Alignof(qs_cache), sizeof *cache);
    const qs_cache_table table = cache ? new_table(caches->budget, FIRST_BITS) : 0;
    if (!table) {
        free(cache);
        return NULL;
    }
    *cache = (qs_cache){table, table, .budget = caches->budget, .next = caches->first};
    return caches->first = cache;
}

void qs_caches_free(qs_caches *caches)
{
    while (caches->first) {
        qs_cache *cache = caches->first;
        caches->first = cache->next;
        free_outgrown(cache);
        if (atomic_load(&cache->table) != cache->smallest)
            free_table(cache->budget, atomic_load(&cache->table));
        free_table(cache->budget, cache->smallest);
        free(cache);
    }
}

void qs_cache_empty(qs_cache *cache)
{
    const qs_cache_table table = atomic_load(&cache->table);
    memset(qs_entries_of(table), 0, bytes_for(bits_of(table)));
    atomic_store(&cache->count, 0);
    atomic_store(&cache->is_full, false);
}

/* It grows again as far as the budget then allows. */
static void start_afresh(qs_cache *cache)
{
    free_table(cache->budget, atomic_exchange(&cache->table, cache->smallest));
    qs_cache_empty(cache);
}

void qs_caches_tidy(qs_caches *caches)
{
    for (qs_cache *cache = caches->first; cache; cache = cache->next) {
        const unsigned bits = bits_of(atomic_load(&cache->table));
        free_outgrown(cache);
        if (bits > FIRST_BITS && bytes_for(bits) > qs_budget_spare(cache->budget))
            start_afresh(cache);
        else if (atomic_load(&cache->is_full))
            qs_cache_empty(cache);
    }
}

/* Returns the entry, or NULL if there was no room. */
static const qs_cache_entry *insert(qs_cache_table table, uint64_t key, uint64_t tag_and_answer)
{
    for (qs_cache_entry *entry = qs_cache_home(table, key, (uint32_t)(tag_and_answer >> 32));
         entry < last_entry(table); entry++) {
        uint64_t found = atomic_load_explicit(&entry->key, memory_order_relaxed);
        if (found || !atomic_compare_exchange_strong_explicit(&entry->key, &found, key + 1,
                                                              memory_order_relaxed, memory_order_relaxed))
            continue;
        atomic_store_explicit(&entry->tag_and_answer, tag_and_answer, memory_order_release);
        return entry;
    }
    return NULL;
}

/* Other threads go on using the old table meanwhile. What they add there too late is merely forgotten. */
static bool grow(qs_cache *cache, qs_cache_table old)
{
    const unsigned bits = bits_of(old) + 1;
    const bool is_affordable = bits <= MOST_BITS && bytes_for(bits) <= cache->budget->limit / BUDGET_SHARE &&
                               bytes_for(bits) <= qs_budget_spare(cache->budget) / 3;
    const qs_cache_table table = is_affordable ? new_table(cache->budget, bits) : 0;
    if (!table)
        return false;
    for (const qs_cache_entry *entry = qs_entries_of(old); entry < last_entry(old); entry++) {
        const uint64_t rest = atomic_load_explicit(&entry->tag_and_answer, memory_order_acquire);
        if (!rest)
            continue;
        const uint64_t key = atomic_load_explicit(&entry->key, memory_order_relaxed);
        qs_cache_entry *place = qs_cache_home(table, key - 1, (uint32_t)(rest >> 32));
        while (atomic_load_explicit(&place->key, memory_order_relaxed))
            place++;
        if (place == last_entry(table))
            continue;
        atomic_store_explicit(&place->key, key, memory_order_relaxed);
        atomic_store_explicit(&place->tag_and_answer, rest, memory_order_relaxed);
    }
    if (old != cache->smallest)
        cache->outgrown[cache->outgrown_count++] = old;
    atomic_store_explicit(&cache->table, table, memory_order_release);
    return true;
}

uint32_t qs_remember(qs_cache *cache, uint64_t key, uint32_t tag, uint32_t answer)
{
    const qs_cache_table table = atomic_load_explicit(&cache->table, memory_order_acquire);
    if (atomic_load_explicit(&cache->is_full, memory_order_relaxed))
        return answer;
    const qs_cache_entry *entry = insert(table, key, (uint64_t)tag << 32 | (answer + 1));
    if (!entry || (entry - qs_entries_of(table)) % COUNTED_EVERY != 0)
        return answer;
    const size_t count = atomic_fetch_add_explicit(&cache->count, COUNTED_EVERY, memory_order_relaxed),
                 size = (size_t)1 << bits_of(table);
    if (count <= size / (bits_of(table) < LARGE_BITS ? 4 : 2) || atomic_exchange(&cache->is_growing, true))
        return answer;
    if (table == atomic_load(&cache->table) && !grow(cache, table) && count > size / 8 * 5)
        atomic_store_explicit(&cache->is_full, true, memory_order_relaxed);
    atomic_store(&cache->is_growing, false);
    return answer;
}
