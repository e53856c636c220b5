#include "explorer/breadth/visited.h"
#include "explorer/breadth/sort.h"

#include <stdlib.h>
#include <string.h>

enum {
    LARGEST_BATCH = 1 << 15, /* keys, which fit in a core's own cache */
    SMALLEST_BATCH = 1 << 9,
    LEAST_WAITING = 1 << 22, /* keys may always wait, if the budget allows */
    TIER_RATIO = 3,
    NEIGHBOUR_BITS =
        4, /* parts that were found one after another lie together in memory, and share a partition */
};

typedef struct batch {
    uint32_t starts[QS_PARTITIONS + 1];
    qs_key keys[]; /* by partition */
} batch;

typedef struct tier {
    qs_run *run;
    bool is_owned; /* otherwise it is one of the levels' runs */
} tier;

static inline size_t partition_of(qs_key key)
{
    return key >> (2 * QS_USUAL_WIDTH + NEIGHBOUR_BITS) & (QS_PARTITIONS - 1);
}

static size_t batch_bytes(const qs_visited *visited)
{
    return sizeof(batch) + visited->batch_keys * sizeof(qs_key);
}

void qs_visited_init(qs_visited *visited, qs_storage *storage, unsigned threads)
{
    *visited = (qs_visited){storage, LARGEST_BATCH, threads, .lock = PTHREAD_MUTEX_INITIALIZER};
    while (visited->batch_keys > SMALLEST_BATCH &&
           batch_bytes(visited) * threads > storage->budget->limit / 128)
        visited->batch_keys /= 2;
    visited->batches_bytes = storage->budget->limit / 2;
    visited->batches = qs_budget_reserve(storage->budget, visited->batches_bytes);
}

static batch *batch_at(const qs_visited *visited, size_t index)
{
    return (batch *)(void *)(visited->batches + index * batch_bytes(visited));
}

static void forget_batches(qs_visited *visited)
{
    qs_pages_forget(visited->batches, visited->batches_bytes);
    qs_budget_give(visited->storage->budget, visited->paid_batches * batch_bytes(visited));
    visited->paid_batches = 0;
}

void qs_visited_free(qs_visited *visited)
{
    if (visited->batches)
        forget_batches(visited);
    qs_pages_release(visited->batches, visited->batches_bytes);
    visited->batches = NULL;
    for (qs_partition *partition = visited->partitions; partition < visited->partitions + QS_PARTITIONS;
         partition++) {
        for (size_t at = 0; at < partition->tiers.count; at++)
            if (QS_ITEM(&partition->tiers, tier, at).is_owned)
                qs_run_free(visited->storage, QS_ITEM(&partition->tiers, tier, at).run);
        qs_buffer_free(&partition->tiers);
        qs_run_free(visited->storage, partition->added);
        partition->added = NULL;
    }
    if (visited->storage)
        qs_storage_release_tiers(visited->storage);
}

static void free_keys(qs_merger *merger)
{
    if (merger->keys)
        qs_budget_free(merger->tools->storage->budget, merger->keys, merger->room * sizeof(qs_key));
    merger->keys = NULL;
    merger->room = 0;
}

void qs_merger_free(qs_merger *merger)
{
    free_keys(merger);
    free(merger->recent);
    merger->recent = NULL;
}

static batch *new_batch(qs_visited *visited, qs_pool *pool)
{
    pthread_mutex_lock(&visited->lock);
    const size_t index = atomic_load(&visited->waiting_batches);
    if (index == visited->paid_batches && visited->batches &&
        (index + 1) * batch_bytes(visited) <= visited->batches_bytes)
        visited->paid_batches += qs_budget_take(visited->storage->budget, batch_bytes(visited));
    const bool has_room = index < visited->paid_batches;
    atomic_store(&visited->waiting_batches, index + has_room);
    pthread_mutex_unlock(&visited->lock);
    if (!has_room)
        qs_out_of_memory(pool);
    return batch_at(visited, index);
}

/* Neighbouring keys are often of one partition, so a counter would wait for its own last change. Two halves
 * of the keys are therefore counted and placed side by side. */
static void fill_batch(batch *fresh, const qs_key *keys, size_t count)
{
    uint32_t places[2][QS_PARTITIONS] = {{0}};
    const size_t half = count / 2;
    for (size_t at = 0; at < half; at++) {
        __builtin_prefetch(fresh->keys + 2 * at, 1);
        places[0][partition_of(keys[at])]++;
        places[1][partition_of(keys[half + at])]++;
    }
    places[1][partition_of(keys[count - 1])] += count % 2;
    fresh->starts[0] = 0;
    for (size_t partition = 0; partition < QS_PARTITIONS; partition++) {
        const uint32_t start = fresh->starts[partition], middle = start + places[0][partition];
        fresh->starts[partition + 1] = middle + places[1][partition];
        places[0][partition] = start;
        places[1][partition] = middle;
    }
    for (size_t at = 0; at < half; at++) {
        fresh->keys[places[0][partition_of(keys[at])]++] = keys[at];
        fresh->keys[places[1][partition_of(keys[half + at])]++] = keys[half + at];
    }
    if (count % 2)
        fresh->keys[places[1][partition_of(keys[count - 1])]] = keys[count - 1];
}

static void count_waiting(qs_visited *visited, const batch *fresh)
{
    size_t most = 0;
    pthread_mutex_lock(&visited->lock);
    for (size_t at = 0; at < QS_PARTITIONS; at++) {
        visited->waiting_for[at] += fresh->starts[at + 1] - fresh->starts[at];
        most = visited->waiting_for[at] > most ? visited->waiting_for[at] : most;
    }
    atomic_store(&visited->most_for_one_partition, most);
    atomic_fetch_add(&visited->waiting_keys, fresh->starts[QS_PARTITIONS]);
    pthread_mutex_unlock(&visited->lock);
}

void qs_visited_offer(qs_visited *visited, qs_pool *pool, const qs_key *keys, size_t count)
{
    for (size_t at = 0; at < count; at += visited->batch_keys) {
        const size_t taken = count - at < visited->batch_keys ? count - at : visited->batch_keys;
        batch *fresh = new_batch(visited, pool);
        fill_batch(fresh, keys + at, taken);
        count_waiting(visited, fresh);
    }
}

/* The sort needs twice the keys' room, and the rest spares growing it at every merge. */
static size_t room_to_merge(size_t keys)
{
    return 5 * keys / 2;
}

/* Each merge reads much of the set, so the larger that is, the more keys may wait. If most keys fall in a few
 * partitions, the room to sort them runs out before the room for batches does. */
bool qs_visited_needs_merge(const qs_visited *visited, size_t states)
{
    const size_t batches = atomic_load(&visited->waiting_batches), bytes = batches * batch_bytes(visited);
    const size_t to_sort =
        visited->threads * room_to_merge(atomic_load(&visited->most_for_one_partition)) * sizeof(qs_key);
    const qs_budget *budget = visited->storage->budget;
    return batches * visited->batch_keys >= (states / 4 > LEAST_WAITING ? states / 4 : LEAST_WAITING) ||
           bytes > budget->limit / 6 || to_sort > budget->limit / 6 || to_sort > qs_budget_left(budget) / 2 ||
           (batches >= visited->paid_batches && bytes > qs_budget_left(budget) / 3);
}

/* Puts the keys that the batches have for the partition in `merger->keys`, and returns how many. */
static size_t gather(const qs_visited *visited, qs_merger *merger, size_t partition)
{
    const size_t count = visited->waiting_for[partition], batches = atomic_load(&visited->waiting_batches);
    if (count && !merger->recent && !(merger->recent = calloc((size_t)1 << QS_RECENT_BITS, sizeof(qs_key))))
        qs_out_of_memory(merger->tools->pool);
    if (2 * count > merger->room) {
        free_keys(merger);
        merger->keys = qs_budget_allocate(visited->storage->budget, room_to_merge(count) * sizeof(qs_key));
        if (!merger->keys)
            qs_out_of_memory(merger->tools->pool);
        merger->room = room_to_merge(count);
    }
    /* Most keys come several times. A small table of recent ones removes most repeats, and costs less than
     * sorting them. A key that is there from an earlier merge is in the set already. */
    size_t kept = 0;
    for (size_t at = 0; at < batches && count; at++) {
        const batch *each = batch_at(visited, at), *later = batch_at(visited, at + 2 < batches ? at + 2 : at);
        for (size_t key = later->starts[partition]; key < later->starts[partition + 1];
             key += 64 / sizeof(qs_key))
            __builtin_prefetch(later->keys + key);
        for (const qs_key *key = each->keys + each->starts[partition],
                          *end = each->keys + each->starts[partition + 1];
             key < end; key++) {
            qs_key *recent = &merger->recent[*key * 0x9e3779b97f4a7c15U >> (64 - QS_RECENT_BITS)];
            merger->keys[kept] = *key;
            kept += *recent != *key;
            *recent = *key;
        }
    }
    return kept;
}

static void add_tier(qs_visited *visited, qs_run_tools *tools, qs_partition *partition)
{
    QS_APPEND(tools->pool, &partition->tiers, tier, ((tier){partition->added, false}));
    while (partition->tiers.count > 1) {
        tier *newer = &QS_ITEM(&partition->tiers, tier, partition->tiers.count - 1), *older = newer - 1;
        if (older->run->count >= TIER_RATIO * newer->run->count)
            return;
        qs_run *both = qs_merge_runs(tools, older->run, newer->run);
        qs_run_free(visited->storage, older->is_owned ? older->run : NULL);
        qs_run_free(visited->storage, newer->is_owned ? newer->run : NULL);
        *older = (tier){both, true};
        partition->tiers.count--;
    }
}

void qs_visited_merge_partitions(qs_visited *visited, qs_merger *merger)
{
    for (unsigned index; (index = atomic_fetch_add(&visited->next_partition, 1)) < QS_PARTITIONS;) {
        qs_partition *partition = &visited->partitions[index];
        size_t count = gather(visited, merger, index);
        if (count == 0)
            continue;
        qs_key *keys = qs_sort_distinct(merger->keys, merger->keys + count, &count);
        /* Most repeats are of recent states, so the newest tier comes first. */
        for (size_t at = partition->tiers.count; at-- > 0 && count;)
            count = qs_subtract_run(merger->tools, QS_ITEM(&partition->tiers, tier, at).run, keys, count);
        if (count == 0)
            continue;
        partition->added = qs_pack_run(merger->tools, keys, count);
        add_tier(visited, merger->tools, partition);
    }
    if (merger->room * sizeof(qs_key) > qs_budget_spare(visited->storage->budget))
        free_keys(merger);
}

void qs_visited_finish_merge(qs_visited *visited, qs_pool *pool, qs_levels *levels)
{
    for (qs_partition *partition = visited->partitions; partition < visited->partitions + QS_PARTITIONS;
         partition++) {
        if (partition->added)
            qs_levels_add_run(levels, pool, partition->added);
        partition->added = NULL;
    }
    /* The batches' memory is kept for the next ones, unless memory is short. */
    if (visited->paid_batches * batch_bytes(visited) > qs_budget_spare(visited->storage->budget))
        forget_batches(visited);
    atomic_store(&visited->waiting_batches, 0);
    atomic_store(&visited->waiting_keys, 0);
    atomic_store(&visited->most_for_one_partition, 0);
    memset(visited->waiting_for, 0, sizeof visited->waiting_for);
    atomic_store(&visited->next_partition, 0);
}
