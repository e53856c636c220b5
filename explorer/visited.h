/* The states found, each a 64-bit key that is the state itself and no hash of it.
 *   1. `log` lists them in the order found, so that a level of the search is a range of it.
 *   2. The table is lock-free while the search runs, and grows while it is paused. */
#ifndef QS_EXPLORER_VISITED_H
#define QS_EXPLORER_VISITED_H

#include "explorer/crew.h"
#include "explorer/space.h"

#include <stdint.h>

enum { QS_BATCH = 256 };

typedef struct qs_visited {
    qs_key *log;
    _Atomic uint64_t *slots;
    size_t size;
    size_t room; /* the count at which it must grow; the log's memory is paid for up to here */
    size_t log_capacity;
    unsigned threads;
    qs_budget *budget;
    _Alignas(64) atomic_size_t count;
} qs_visited;

bool qs_visited_init(qs_visited *visited, qs_budget *budget, unsigned threads);
void qs_visited_free(qs_visited *visited);

static inline size_t qs_visited_count(const qs_visited *visited)
{
    return atomic_load_explicit(&visited->count, memory_order_relaxed);
}

/* Whether every thread may add a batch. */
static inline bool qs_visited_has_room(const qs_visited *visited)
{
    return qs_visited_count(visited) + (size_t)visited->threads * QS_BATCH <= visited->room;
}

/* Adds at most QS_BATCH keys. Other threads may read the log's new entries after the next pause. */
void qs_visited_add(qs_visited *visited, const qs_key *keys, size_t count);

/* Makes room, and is false if the budget has none. */
bool qs_visited_grow(qs_visited *visited, qs_crew *crew);

/* Frees all but the log, after which nothing may be added or looked up. */
void qs_visited_drop_table(qs_visited *visited);

/* A number below `size` that no other key has, until the table grows. SIZE_MAX if the key is absent. */
size_t qs_visited_place(const qs_visited *visited, qs_key key);

#endif
