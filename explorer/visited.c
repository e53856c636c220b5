#include "explorer/visited.h"

#include <string.h>

enum {
    LINE = 8,              /* slots in a cache line */
    STRIPE = 1 << 18,      /* slots that move to a larger table at a time: one huge page */
    SMALL_TABLE = 1 << 20, /* up to here, memory matters less than the pauses for growth */
    LOG_INSTALMENT = 1 << 19,
};

/* A bijection, so the table holds scrambled keys and loses nothing. Only 0 gives 0. */
static inline uint64_t scramble(qs_key key)
{
    key *= 0x9e3779b97f4a7c15U;
    return (key ^ key >> 32) * 0xd6e8feb86659fd93U;
}

/* Rises with the scrambled key, so growth reads and writes both tables in order. */
static inline size_t home_of(uint64_t scrambled, size_t size)
{
    __extension__ typedef unsigned __int128 wide;
    return (size_t)((wide)scrambled * (size / LINE) >> 64) * LINE;
}

/* True if the key is new. Slots publish nothing but themselves, so relaxed order is enough. */
static inline bool insert(_Atomic uint64_t *slots, size_t size, size_t at, uint64_t scrambled)
{
    for (;; at = at + 1 == size ? 0 : at + 1) {
        uint64_t found = atomic_load_explicit(&slots[at], memory_order_relaxed);
        if (found == scrambled)
            return false;
        if (found)
            continue;
        if (atomic_compare_exchange_strong_explicit(&slots[at], &found, scrambled, memory_order_relaxed,
                                                    memory_order_relaxed))
            return true;
        if (found == scrambled)
            return false;
    }
}

void qs_visited_add(qs_visited *visited, const qs_key *keys, size_t count)
{
    enum { AHEAD = 24 };
    _Atomic uint64_t *const slots = visited->slots;
    const size_t size = visited->size;
    qs_key fresh[QS_BATCH];
    size_t fresh_count = 0;
    for (size_t at = 0; at < count && at < AHEAD; at++)
        __builtin_prefetch(&slots[home_of(scramble(keys[at]), size)]);
    for (size_t at = 0; at < count; at++) {
        if (at + AHEAD < count)
            __builtin_prefetch(&slots[home_of(scramble(keys[at + AHEAD]), size)]);
        const uint64_t scrambled = scramble(keys[at]);
        fresh[fresh_count] = keys[at];
        fresh_count += insert(slots, size, home_of(scrambled, size), scrambled);
    }
    if (fresh_count == 0)
        return;
    const size_t start = atomic_fetch_add_explicit(&visited->count, fresh_count, memory_order_relaxed);
    memcpy(visited->log + start, fresh, fresh_count * sizeof *fresh);
}

size_t qs_visited_place(const qs_visited *visited, qs_key key)
{
    const uint64_t scrambled = scramble(key);
    for (size_t at = home_of(scrambled, visited->size);; at = at + 1 == visited->size ? 0 : at + 1) {
        const uint64_t found = atomic_load_explicit(&visited->slots[at], memory_order_relaxed);
        if (found == scrambled || !found)
            return found ? at : SIZE_MAX;
    }
}

typedef struct migration {
    const qs_visited *old;
    _Atomic uint64_t *slots;
    size_t size;
    atomic_size_t next;
} migration;

/* Each stripe of the old table is given back once it has moved, so the two are never whole at once. */
static void migrate(void *context, unsigned member)
{
    (void)member;
    migration *move = context;
    const qs_visited *old = move->old;
    for (size_t start; (start = atomic_fetch_add(&move->next, STRIPE)) < old->size;) {
        const size_t end = start + STRIPE < old->size ? start + STRIPE : old->size;
        for (size_t at = start; at < end; at++) {
            const uint64_t scrambled = atomic_load_explicit(&old->slots[at], memory_order_relaxed);
            if (scrambled)
                insert(move->slots, move->size, home_of(scrambled, move->size), scrambled);
        }
        if (end - start == STRIPE)
            qs_pages_forget((void *)(old->slots + start), STRIPE * sizeof(uint64_t));
    }
}

static bool resize(qs_visited *visited, qs_crew *crew, size_t size)
{
    const size_t added = (size - visited->size) * sizeof(uint64_t);
    if (!qs_budget_take(visited->budget, added))
        return false;
    migration move = {visited, qs_pages_reserve(size * sizeof(uint64_t)), size, 0};
    if (!move.slots) {
        qs_budget_give(visited->budget, added);
        return false;
    }
    if (visited->size > STRIPE)
        qs_crew_run(crew, migrate, &move);
    else
        migrate(&move, 0);
    qs_pages_release((void *)visited->slots, visited->size * sizeof(uint64_t));
    visited->slots = move.slots;
    visited->size = size;
    return true;
}

/* The table that the budget allows, if the log is to have a like share of what is left. */
static size_t next_size(const qs_visited *visited, size_t needed)
{
    size_t size = visited->size < SMALL_TABLE ? 4 * visited->size : visited->size / 2 * 3;
    size = size < 2 * needed ? 2 * needed : size;
    const size_t affordable = visited->size + qs_budget_left(visited->budget) / 3 / sizeof(uint64_t);
    return (size < affordable ? size : affordable) / LINE * LINE;
}

bool qs_visited_grow(qs_visited *visited, qs_crew *crew)
{
    const size_t needed = qs_visited_count(visited) + 2 * (size_t)visited->threads * QS_BATCH;
    size_t limit = visited->size / 4 * 3;
    if (needed > limit) {
        const size_t size = next_size(visited, needed);
        /* Near the end of the budget a fuller, slower table is better than stopping. */
        const bool grown = size > visited->size + visited->size / 8 && resize(visited, crew, size);
        limit = grown ? visited->size / 4 * 3 : visited->size / 10 * 9;
    }
    const size_t affordable = visited->room + qs_budget_left(visited->budget) / 2 / sizeof(qs_key);
    size_t room = needed + LOG_INSTALMENT + needed / 16;
    room = room < limit ? room : limit;
    room = room < affordable ? room : affordable;
    if (room < needed || room < visited->room ||
        !qs_budget_take(visited->budget, (room - visited->room) * sizeof(qs_key)))
        return false;
    visited->room = room;
    return true;
}

bool qs_visited_init(qs_visited *visited, qs_budget *budget, unsigned threads)
{
    *visited =
        (qs_visited){.budget = budget, .threads = threads, .log_capacity = budget->limit / sizeof(qs_key)};
    visited->log = qs_pages_reserve(visited->log_capacity * sizeof(qs_key));
    return visited->log && qs_visited_grow(visited, NULL);
}

void qs_visited_drop_table(qs_visited *visited)
{
    if (!visited->slots)
        return;
    qs_pages_release((void *)visited->slots, visited->size * sizeof(uint64_t));
    qs_budget_give(visited->budget, visited->size * sizeof(uint64_t));
    visited->slots = NULL;
}

void qs_visited_free(qs_visited *visited)
{
    qs_visited_drop_table(visited);
    qs_pages_release(visited->log, visited->log_capacity * sizeof(qs_key));
}
