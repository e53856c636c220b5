#include "runtime/pool.h"
#include "model/machine.h"

#include <stdlib.h>

enum { SMALL_CHUNK = 96 << 10, SMALL_CHUNKS_FIRST = 16 };

void qs_rt_depot_open(qs_rt_depot *depot, size_t limit)
{
    *depot = (qs_rt_depot){.lock = PTHREAD_MUTEX_INITIALIZER, .limit = limit ? limit : SIZE_MAX};
}

/* malloc would keep large tables' memory after they are freed, and would not give it huge pages. */
static bool is_mapped(size_t bytes)
{
    return QS_RT_POOLS && bytes >= QS_HUGE_PAGE;
}

static qs_rt_region *allocate(size_t bytes)
{
    return is_mapped(bytes) ? qs_pages_reserve(bytes) : malloc(bytes);
}

static void release(qs_rt_region *region, size_t bytes)
{
    if (is_mapped(bytes))
        qs_pages_release(region, bytes);
    else
        free(region);
}

static void free_regions(qs_rt_region *region)
{
    for (qs_rt_region *next; region; region = next) {
        next = region->next;
        release(region, region->bytes);
    }
}

void qs_rt_depot_close(qs_rt_depot *depot)
{
    free_regions(depot->chunks);
    free_regions(depot->cells);
    free_regions(depot->large);
    pthread_mutex_destroy(&depot->lock);
}

/* `bytes` includes the region's header. */
static void *add_region(qs_rt_depot *depot, qs_rt_region **list, size_t bytes)
{
    qs_rt_region *region = allocate(bytes);
    if (!region)
        return NULL;
    pthread_mutex_lock(&depot->lock);
    const bool fits = bytes <= depot->limit - depot->bytes;
    if (fits) {
        *region = (qs_rt_region){*list, list, bytes};
        if (*list)
            (*list)->from = &region->next;
        *list = region;
        depot->bytes += bytes;
        depot->peak = depot->bytes > depot->peak ? depot->bytes : depot->peak;
    }
    pthread_mutex_unlock(&depot->lock);
    if (fits)
        return region + 1;
    release(region, bytes);
    return NULL;
}

void *qs_rt_large_take(qs_rt_depot *depot, size_t bytes)
{
    return add_region(depot, &depot->large, sizeof(qs_rt_region) + bytes);
}

void qs_rt_large_give(qs_rt_depot *depot, void *block)
{
    qs_rt_region *region = (qs_rt_region *)block - 1;
    pthread_mutex_lock(&depot->lock);
    *region->from = region->next;
    if (region->next)
        region->next->from = region->from;
    depot->bytes -= region->bytes;
    pthread_mutex_unlock(&depot->lock);
    release(region, region->bytes);
}

static unsigned char *take_fresh(qs_rt_pool *pool, size_t bytes)
{
    if (pool->fresh_bytes < bytes) {
        const size_t chunk = pool->chunks_taken++ < SMALL_CHUNKS_FIRST ? SMALL_CHUNK : QS_HUGE_PAGE;
        unsigned char *memory = add_region(pool->depot, &pool->depot->chunks, chunk);
        if (!memory)
            return NULL;
        const size_t skipped = -(uintptr_t)memory % QS_RT_CACHE_LINE;
        pool->fresh = memory + skipped;
        pool->fresh_bytes = chunk - sizeof(qs_rt_region) - skipped;
    }
    pool->fresh += bytes;
    pool->fresh_bytes -= bytes;
    return pool->fresh - bytes;
}

static qs_rt_block *carve_batch(qs_rt_pool *pool, size_t class)
{
    const size_t size = class == QS_RT_CELL_CLASS ? sizeof(qs_rt_cell)
                        : class <= QS_RT_LAST_FINE_CLASS
                            ? class * QS_RT_GRAIN
                            : (size_t)QS_RT_LARGEST_FINE << (class - QS_RT_LAST_FINE_CLASS);
    unsigned char *memory = class == QS_RT_CELL_CLASS
                                ? add_region(pool->depot, &pool->depot->cells,
                                             sizeof(qs_rt_region) + size * qs_rt_batch_of(class))
                                : take_fresh(pool, size * qs_rt_batch_of(class));
    qs_rt_block *batch = NULL;
    for (size_t at = qs_rt_batch_of(class); memory && at-- > 0;) {
        qs_rt_block *block = (void *)(memory + at * size);
        block->next = batch;
        batch = block;
    }
    return batch;
}

static qs_rt_block *fetch_batch(qs_rt_depot *depot, size_t class)
{
    pthread_mutex_lock(&depot->lock);
    qs_rt_block *batch = depot->batches[class];
    if (batch)
        depot->batches[class] = batch->next_batch;
    pthread_mutex_unlock(&depot->lock);
    return batch;
}

bool qs_rt_pool_restock(qs_rt_pool *pool, size_t class)
{
    qs_rt_block *batch = pool->shelves[class].spare_batch;
    if (!batch)
        batch = fetch_batch(pool->depot, class);
    if (!batch)
        batch = carve_batch(pool, class);
    if (batch)
        pool->shelves[class] = (qs_rt_shelf){.blocks = batch, .count = qs_rt_batch_of(class)};
    return batch != NULL;
}

void qs_rt_pool_set_aside(qs_rt_pool *pool, size_t class)
{
    qs_rt_shelf *shelf = &pool->shelves[class];
    if (shelf->spare_batch) {
        pthread_mutex_lock(&pool->depot->lock);
        shelf->spare_batch->next_batch = pool->depot->batches[class];
        pool->depot->batches[class] = shelf->spare_batch;
        pthread_mutex_unlock(&pool->depot->lock);
    }
    *shelf = (qs_rt_shelf){.spare_batch = shelf->blocks};
}

void qs_rt_each_cell(const qs_rt_depot *depot, void (*visit)(void *context, void *value), void *context)
{
    for (const qs_rt_region *region = depot->cells; region; region = region->next) {
        const qs_rt_cell *cells = (const void *)(region + 1);
        for (size_t at = 0; at < QS_RT_FINE_BATCH; at++)
            if (cells[at].next == &cells[at])
                visit(context, cells[at].next_batch);
    }
}
