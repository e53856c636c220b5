/* The set of the states found. It is exact, since a key is the state itself and no hash of it.
 *
 * Successors are not looked up one by one. They are offered in batches, and wait. A merge then sorts them,
 * removes those that were found before, and adds the rest to the next level. So memory, or the disk, is read
 * in order.
 *   1. Keys are divided among partitions by their leading part. In a merge each partition is one thread's.
 *   2. A partition has all its keys in a few runs, called tiers. Each is much smaller than the one before it.
 */
#ifndef QS_EXPLORER_BREADTH_VISITED_H
#define QS_EXPLORER_BREADTH_VISITED_H

#include "explorer/breadth/levels.h"

enum { QS_PARTITIONS = 256, QS_RECENT_BITS = 14 };

typedef struct qs_partition {
    qs_buffer tiers;
    qs_run *added; /* by the merge that is under way */
} qs_partition;

typedef struct qs_visited {
    qs_storage *storage;
    size_t batch_keys; /* the most in one batch */
    unsigned threads;
    qs_partition partitions[QS_PARTITIONS];
    atomic_uint next_partition;

    unsigned char *batches; /* one after another, in huge pages */
    size_t batches_bytes;
    pthread_mutex_t lock; /* over each rise of the counts below */
    size_t waiting_for[QS_PARTITIONS];
    atomic_size_t paid_batches, waiting_batches, waiting_keys, most_for_one_partition;
} qs_visited;

/* One thread's room for merging. Starts with only `tools` set. */
typedef struct qs_merger {
    qs_run_tools *tools;
    qs_key *keys;
    size_t room; /* in keys */
    qs_key *recent;
} qs_merger;

void qs_visited_init(qs_visited *visited, qs_storage *storage, unsigned threads);
/* It may be called twice. The levels keep their states. */
void qs_visited_free(qs_visited *visited);
void qs_merger_free(qs_merger *merger);

/* Any number of threads may offer at once, but not during a merge. */
void qs_visited_offer(qs_visited *visited, qs_pool *pool, const qs_key *keys, size_t count);

/* Whether the batches that wait have used up their share of memory. */
bool qs_visited_needs_merge(const qs_visited *visited, size_t states);

/* A merge: any number of threads call the first at once, and then one calls the second. If one of them gives
 * up, the set can only be freed. */
void qs_visited_merge_partitions(qs_visited *visited, qs_merger *merger);
void qs_visited_finish_merge(qs_visited *visited, qs_pool *pool, qs_levels *levels);

#endif
