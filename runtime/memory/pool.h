/* Allocation by size class. Each thread has a pool, with a shelf of free blocks for each class. Blocks go
 * between pools in batches, through one depot, which puts a surplus back in its spans. An empty span serves
 * any class. */
#ifndef QS_RUNTIME_MEMORY_POOL_H
#define QS_RUNTIME_MEMORY_POOL_H

#include "runtime/memory/mappings.h"

#include <pthread.h>

enum {
    QS_RT_POOLS =
        !QS_RT_ASAN, /* under ASan every block comes from malloc, so that a use after free is seen */
    QS_RT_GRAIN = 16,
    QS_RT_CELL_CLASS = 0, /* class n, above this, has blocks of n grains */
    QS_RT_LARGEST_FINE =
        QS_RT_LARGEST_ALIGNMENT, /* above which sizes are multiples of this, and blocks are aligned to it */
    QS_RT_LAST_FINE_CLASS = QS_RT_LARGEST_FINE / QS_RT_GRAIN,
    QS_RT_LARGEST_POOLED = QS_RT_SPAN / 2,
    QS_RT_LARGEST_IN_SPANS = QS_RT_REGION / 2,
    QS_RT_CLASSES = QS_RT_LAST_FINE_CLASS + QS_RT_LARGEST_POOLED / QS_RT_LARGEST_FINE,
    QS_RT_SPARE_BATCHES = 32,
};

static inline size_t qs_rt_class_of(size_t bytes)
{
    return bytes <= QS_RT_LARGEST_FINE ? (bytes + QS_RT_GRAIN - 1) / QS_RT_GRAIN
                                       : QS_RT_LAST_FINE_CLASS + (bytes - 1) / QS_RT_LARGEST_FINE;
}

/* A pooled block of such a size shares no cache line with another, which a different thread may be writing.
 */
static inline size_t qs_rt_whole_lines(size_t bytes)
{
    return (bytes + QS_RT_CACHE_LINE - 1) / QS_RT_CACHE_LINE * QS_RT_CACHE_LINE;
}

typedef struct qs_rt_block {
    struct qs_rt_block *next;
    void *value; /* a cell's */
} qs_rt_block;

typedef struct qs_rt_batch {
    qs_rt_block *blocks;
    size_t count;
} qs_rt_batch;

typedef struct qs_rt_stock {
    qs_rt_link *spans; /* those with some free blocks */
    size_t batch_count;
    qs_rt_batch batches[QS_RT_SPARE_BATCHES];
} qs_rt_stock;

typedef struct qs_rt_depot {
    qs_rt_pages pages;
    pthread_mutex_t lock;
    qs_rt_mappings mappings;
    double next_ageing;
    qs_rt_stock stocks[QS_RT_CLASSES];
} qs_rt_depot;

typedef struct qs_rt_shelf {
    qs_rt_block *blocks;
    uint32_t count, room;
    qs_rt_batch spare;
} qs_rt_shelf;

typedef struct qs_rt_pool {
    qs_rt_shelf shelves[QS_RT_CLASSES];
    qs_rt_depot *depot;
} qs_rt_pool;

void qs_rt_depot_open(qs_rt_depot *depot, size_t limit);
void qs_rt_depot_close(qs_rt_depot *depot);
/* Gives the system the memory that has been free for a whole `period`. True if some free memory is too young.
 */
bool qs_rt_depot_trim(qs_rt_depot *depot, double now, double period);

void qs_rt_pool_open(qs_rt_pool *pool, qs_rt_depot *depot);
/* Puts all of its free blocks back in their spans. */
void qs_rt_pool_empty(qs_rt_pool *pool);

bool qs_rt_pool_restock(qs_rt_pool *pool, size_t class);
void qs_rt_pool_set_aside(qs_rt_pool *pool, size_t class);
/* `is_zeroed` may be NULL. */
void *qs_rt_large_take(qs_rt_pool *pool, size_t bytes, bool *is_zeroed);
void qs_rt_large_give(qs_rt_pool *pool, void *block, size_t bytes);

static inline uint32_t qs_rt_surges(const qs_rt_depot *depot)
{
    return atomic_load_explicit(&depot->pages.surges, memory_order_relaxed);
}

static inline void *qs_rt_shelf_take(qs_rt_pool *pool, size_t class)
{
    qs_rt_shelf *shelf = &pool->shelves[class];
    if (__builtin_expect(!shelf->blocks, 0) && !qs_rt_pool_restock(pool, class))
        return NULL;
    qs_rt_block *block = shelf->blocks;
    shelf->blocks = block->next;
    /* Another thread may have had the next block last. */
    __builtin_prefetch(block->next, 1);
    shelf->count--;
    return block;
}

static inline void qs_rt_shelf_give(qs_rt_pool *pool, size_t class, void *memory)
{
    qs_rt_shelf *shelf = &pool->shelves[class];
    if (__builtin_expect(shelf->count >= shelf->room, 0))
        qs_rt_pool_set_aside(pool, class);
    qs_rt_block *block = memory;
    block->next = shelf->blocks;
    shelf->blocks = block;
    shelf->count++;
}

/* `bytes` is not 0. NULL if there is no memory. */
static inline void *qs_rt_pool_take(qs_rt_pool *pool, size_t bytes)
{
    if (!QS_RT_POOLS || bytes > QS_RT_LARGEST_POOLED)
        return qs_rt_large_take(pool, bytes, NULL);
    return qs_rt_shelf_take(pool, qs_rt_class_of(bytes));
}

static inline void qs_rt_pool_give(qs_rt_pool *pool, void *block, size_t bytes)
{
    if (!QS_RT_POOLS || bytes > QS_RT_LARGEST_POOLED)
        qs_rt_large_give(pool, block, bytes);
    else
        qs_rt_shelf_give(pool, qs_rt_class_of(bytes), block);
}

/* A cell registers a value, with no lock, so that all of them can be found when no thread is running. One
 * that is in use points to itself, which no free block does. */
typedef qs_rt_block qs_rt_cell;

static inline void qs_rt_cell_fill(qs_rt_cell *cell, void *value)
{
    *cell = (qs_rt_cell){cell, value};
}

/* `visit` may take blocks that are not cells, and give back any. */
void qs_rt_each_cell(const qs_rt_depot *depot, void (*visit)(void *context, void *value), void *context);

#endif
