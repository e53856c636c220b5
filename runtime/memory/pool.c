#include "runtime/memory/pool.h"

#include <sched.h>

enum { MOST_IN_A_BATCH = 128 };

static size_t size_of(size_t class)
{
    return class == QS_RT_CELL_CLASS        ? sizeof(qs_rt_cell)
           : class <= QS_RT_LAST_FINE_CLASS ? class * QS_RT_GRAIN
                                            : (class - QS_RT_LAST_FINE_CLASS + 1) * QS_RT_LARGEST_FINE;
}

void qs_rt_depot_open(qs_rt_depot *depot, size_t limit)
{
    *depot = (qs_rt_depot){.lock = PTHREAD_MUTEX_INITIALIZER, .pages.limit = limit ? limit : SIZE_MAX};
}

void qs_rt_pool_open(qs_rt_pool *pool, qs_rt_depot *depot)
{
    pool->depot = depot;
    for (size_t class = 0; class < QS_RT_CLASSES; class ++) {
        const size_t in_a_span = QS_RT_SPAN / size_of(class);
        pool->shelves[class] =
            (qs_rt_shelf){.room = (uint32_t)(in_a_span < MOST_IN_A_BATCH ? in_a_span : MOST_IN_A_BATCH)};
    }
}

/* Under the lock. */
static void put_back(qs_rt_depot *depot, size_t class, qs_rt_block *blocks)
{
    const size_t in_a_span = QS_RT_SPAN / size_of(class);
    for (qs_rt_block *block = blocks, *next; block; block = next) {
        next = block->next;
        qs_rt_span *span = qs_rt_span_of(block);
        block->next = span->blocks;
        span->blocks = block;
        if (span->free_count++ == 0)
            qs_rt_list_add(&depot->stocks[class].spans, &span->link);
        if (span->free_count < in_a_span)
            continue;
        qs_rt_list_remove(&span->link);
        *span = (qs_rt_span){0};
        qs_rt_spans_give(&depot->pages, block, 1);
    }
}

/* Under the lock. */
static void put_batches_back(qs_rt_depot *depot)
{
    for (size_t class = 0; class < QS_RT_CLASSES; class ++)
        for (qs_rt_stock *stock = &depot->stocks[class]; stock->batch_count;)
            put_back(depot, class, stock->batches[--stock->batch_count].blocks);
}

void qs_rt_pool_empty(qs_rt_pool *pool)
{
    pthread_mutex_lock(&pool->depot->lock);
    for (size_t class = 0; class < QS_RT_CLASSES; class ++) {
        qs_rt_shelf *shelf = &pool->shelves[class];
        put_back(pool->depot, class, shelf->blocks);
        put_back(pool->depot, class, shelf->spare.blocks);
        *shelf = (qs_rt_shelf){.room = shelf->room};
    }
    pthread_mutex_unlock(&pool->depot->lock);
}

/* Returns with the lock held. */
static bool trim_stale(qs_rt_depot *depot)
{
    while (qs_rt_pages_trim(&depot->pages)) {
        pthread_mutex_unlock(&depot->lock);
        sched_yield();
        pthread_mutex_lock(&depot->lock);
    }
    return depot->pages.resident_spans > 0;
}

bool qs_rt_depot_trim(qs_rt_depot *depot, double now, double period)
{
    qs_rt_link *unwanted = NULL;
    pthread_mutex_lock(&depot->lock);
    if (now >= depot->next_ageing) {
        depot->next_ageing = now + period;
        put_batches_back(depot);
        qs_rt_pages_age(&depot->pages);
        qs_rt_mappings_drop_spares(&depot->mappings, &unwanted);
    }
    bool has_more = trim_stale(depot) || depot->mappings.spare;
    for (size_t class = 0; class < QS_RT_CLASSES; class ++)
        has_more |= depot->stocks[class].batch_count > 0;
    pthread_mutex_unlock(&depot->lock);
    qs_rt_release_mappings(unwanted);
    return has_more;
}

static void *take_spans(qs_rt_pool *pool, size_t count)
{
    qs_rt_depot *depot = pool->depot;
    pthread_mutex_lock(&depot->lock);
    void *first = qs_rt_spans_take(&depot->pages, count);
    if (!first) {
        put_batches_back(depot);
        first = qs_rt_spans_take(&depot->pages, count);
    }
    pthread_mutex_unlock(&depot->lock);
    return first;
}

static qs_rt_batch cut_new_span(qs_rt_pool *pool, size_t class)
{
    unsigned char *memory = take_spans(pool, 1);
    if (!memory)
        return (qs_rt_batch){0};
    qs_rt_span_of(memory)->has_cells = class == QS_RT_CELL_CLASS;
    const size_t size = size_of(class);
    qs_rt_batch batch = {NULL, QS_RT_SPAN / size};
    for (size_t at = batch.count; at-- > 0;) {
        qs_rt_block *block = (void *)(memory + at * size);
        block->next = batch.blocks;
        batch.blocks = block;
    }
    return batch;
}

static qs_rt_batch fetch_batch(qs_rt_depot *depot, size_t class)
{
    qs_rt_stock *stock = &depot->stocks[class];
    qs_rt_batch batch = {0};
    pthread_mutex_lock(&depot->lock);
    if (stock->batch_count) {
        batch = stock->batches[--stock->batch_count];
    } else if (stock->spans) {
        qs_rt_span *span = (qs_rt_span *)stock->spans;
        qs_rt_list_remove(&span->link);
        batch = (qs_rt_batch){span->blocks, span->free_count};
        span->blocks = NULL;
        span->free_count = 0;
    }
    pthread_mutex_unlock(&depot->lock);
    return batch;
}

bool qs_rt_pool_restock(qs_rt_pool *pool, size_t class)
{
    qs_rt_shelf *shelf = &pool->shelves[class];
    qs_rt_batch batch = shelf->spare;
    if (!batch.blocks)
        batch = fetch_batch(pool->depot, class);
    if (!batch.blocks)
        batch = cut_new_span(pool, class);
    *shelf = (qs_rt_shelf){batch.blocks, (uint32_t)batch.count, shelf->room};
    return batch.blocks != NULL;
}

void qs_rt_pool_set_aside(qs_rt_pool *pool, size_t class)
{
    qs_rt_shelf *shelf = &pool->shelves[class];
    if (shelf->spare.blocks) {
        qs_rt_stock *stock = &pool->depot->stocks[class];
        pthread_mutex_lock(&pool->depot->lock);
        if (stock->batch_count < QS_RT_SPARE_BATCHES)
            stock->batches[stock->batch_count++] = shelf->spare;
        else
            put_back(pool->depot, class, shelf->spare.blocks);
        pthread_mutex_unlock(&pool->depot->lock);
    }
    *shelf = (qs_rt_shelf){.room = shelf->room, .spare = {shelf->blocks, shelf->count}};
}

static size_t spans_for(size_t bytes)
{
    return (bytes + QS_RT_SPAN - 1) / QS_RT_SPAN;
}

void *qs_rt_large_take(qs_rt_pool *pool, size_t bytes, bool *is_zeroed)
{
    if (QS_RT_POOLS && bytes <= QS_RT_LARGEST_IN_SPANS)
        return take_spans(pool, spans_for(bytes));
    qs_rt_depot *depot = pool->depot;
    pthread_mutex_lock(&depot->lock);
    if (bytes > depot->pages.limit - depot->pages.bytes)
        put_batches_back(depot);
    void *block = qs_rt_mapping_take(&depot->mappings, &depot->pages, bytes, is_zeroed);
    pthread_mutex_unlock(&depot->lock);
    return block;
}

void qs_rt_large_give(qs_rt_pool *pool, void *block, size_t bytes)
{
    qs_rt_depot *depot = pool->depot;
    qs_rt_link *unwanted = NULL;
    pthread_mutex_lock(&depot->lock);
    if (QS_RT_POOLS && bytes <= QS_RT_LARGEST_IN_SPANS)
        qs_rt_spans_give(&depot->pages, block, spans_for(bytes));
    else
        qs_rt_mapping_give(&depot->mappings, &depot->pages, block, bytes, &unwanted);
    pthread_mutex_unlock(&depot->lock);
    qs_rt_release_mappings(unwanted);
}

void qs_rt_depot_close(qs_rt_depot *depot)
{
    qs_rt_release_mappings(depot->mappings.used);
    qs_rt_release_mappings(depot->mappings.spare);
    qs_rt_pages_close(&depot->pages);
    pthread_mutex_destroy(&depot->lock);
}

void qs_rt_each_cell(const qs_rt_depot *depot, void (*visit)(void *context, void *value), void *context)
{
    for (const qs_rt_link *link = depot->pages.regions; link; link = link->next) {
        for (size_t span = 1; span < QS_RT_SPANS; span++) {
            const qs_rt_cell *cells = (const void *)((const unsigned char *)link + span * QS_RT_SPAN);
            for (size_t at = 0; qs_rt_span_of(cells)->has_cells && at < QS_RT_SPAN / sizeof *cells; at++)
                if (cells[at].next == &cells[at])
                    visit(context, cells[at].value);
        }
    }
}
