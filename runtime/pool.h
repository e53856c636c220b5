/* Pooled allocation. Each thread has a pool, and blocks go between pools in batches, through one depot. */
#ifndef QS_RUNTIME_POOL_H
#define QS_RUNTIME_POOL_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Under ASan every block comes from malloc, so that a use after free is seen. */
#if defined(__SANITIZE_ADDRESS__)
#define QS_RT_POOLS 0
#elif defined(__has_feature)
#define QS_RT_POOLS (!__has_feature(address_sanitizer))
#else
#define QS_RT_POOLS 1
#endif

enum {
    QS_RT_GRAIN = 16,
    QS_RT_CACHE_LINE = 64,
    QS_RT_CELL_CLASS = 0, /* class n, above this, has blocks of n grains */
    QS_RT_LARGEST_FINE = 512,
    QS_RT_LAST_FINE_CLASS = QS_RT_LARGEST_FINE / QS_RT_GRAIN, /* and from here each class doubles the size */
    QS_RT_DOUBLINGS = 6,
    QS_RT_LARGEST_POOLED = QS_RT_LARGEST_FINE << QS_RT_DOUBLINGS,
    QS_RT_CLASSES = QS_RT_LAST_FINE_CLASS + QS_RT_DOUBLINGS + 1,
    QS_RT_FINE_BATCH = 128,
};

static inline size_t qs_rt_class_of(size_t bytes)
{
    if (bytes <= QS_RT_LARGEST_FINE)
        return (bytes + QS_RT_GRAIN - 1) / QS_RT_GRAIN;
    return QS_RT_LAST_FINE_CLASS + 64 - (size_t)__builtin_clzll((bytes - 1) / QS_RT_LARGEST_FINE);
}

static inline size_t qs_rt_batch_of(size_t class)
{
    return class <= QS_RT_LAST_FINE_CLASS ? QS_RT_FINE_BATCH
                                          : (size_t)QS_RT_FINE_BATCH >> (class - QS_RT_LAST_FINE_CLASS);
}

/* A pooled block of such a size shares no cache line with another, which a different thread may be writing.
 */
static inline size_t qs_rt_whole_lines(size_t bytes)
{
    return (bytes + QS_RT_CACHE_LINE - 1) / QS_RT_CACHE_LINE * QS_RT_CACHE_LINE;
}

typedef struct qs_rt_block {
    struct qs_rt_block *next, *next_batch;
} qs_rt_block;

/* Memory from malloc. All of it is listed, so that a failed run can give it back. */
typedef struct qs_rt_region {
    _Alignas(QS_RT_GRAIN) struct qs_rt_region *next;
    struct qs_rt_region **from;
    size_t bytes;
} qs_rt_region;

typedef struct qs_rt_depot {
    pthread_mutex_t lock;
    qs_rt_block *batches[QS_RT_CLASSES];
    qs_rt_region *chunks, *cells, *large;
    size_t bytes, peak, limit;
} qs_rt_depot;

typedef struct qs_rt_shelf {
    qs_rt_block *blocks, *spare_batch;
    size_t count;
} qs_rt_shelf;

typedef struct qs_rt_pool {
    qs_rt_shelf shelves[QS_RT_CLASSES];
    unsigned char *fresh;
    size_t fresh_bytes, chunks_taken;
    qs_rt_depot *depot;
} qs_rt_pool;

void qs_rt_depot_open(qs_rt_depot *depot, size_t limit);
void qs_rt_depot_close(qs_rt_depot *depot);

bool qs_rt_pool_restock(qs_rt_pool *pool, size_t class);
void qs_rt_pool_set_aside(qs_rt_pool *pool, size_t class);
void *qs_rt_large_take(qs_rt_depot *depot, size_t bytes);
void qs_rt_large_give(qs_rt_depot *depot, void *block);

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
    if (__builtin_expect(shelf->count == qs_rt_batch_of(class), 0))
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
        return qs_rt_large_take(pool->depot, bytes);
    return qs_rt_shelf_take(pool, qs_rt_class_of(bytes));
}

static inline void qs_rt_pool_give(qs_rt_pool *pool, void *block, size_t bytes)
{
    if (!QS_RT_POOLS || bytes > QS_RT_LARGEST_POOLED)
        qs_rt_large_give(pool->depot, block);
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

/* `visit` may give back the cell that it is called for. */
void qs_rt_each_cell(const qs_rt_depot *depot, void (*visit)(void *context, void *value), void *context);

#endif
