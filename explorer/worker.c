#include "explorer/worker.h"
#include "explorer/dossier.h"

#include <stdlib.h>
#include <string.h>

enum { SMALLEST_CACHE = 4 << 10, FIRST_CACHE = 1 << 20, LARGEST_CACHE = 1 << 28, CACHES_SHARE = 40 };

void qs_tally_add(qs_tally *sum, const qs_tally *more)
{
    sum->witnesses |= more->witnesses;
    sum->silent_rules |= more->silent_rules;
    for (int rule = 0; rule < QS_MAX_RULES + QS_COMMON_RULES; rule++)
        sum->fired[rule] += more->fired[rule];
}

static bool allocate_caches(qs_worker *worker)
{
    qs_budget *budget = &worker->space->budget;
    worker->memo_bits = (unsigned)__builtin_ctzll(worker->cache_bytes / sizeof(qs_memo));
    worker->memos = qs_budget_allocate(budget, worker->cache_bytes);
    worker->findings = qs_budget_allocate(budget, worker->cache_bytes);
    worker->answers = qs_budget_allocate(budget, worker->cache_bytes);
    return worker->memos && worker->findings && worker->answers;
}

bool qs_worker_init(qs_worker *worker, qs_space *space, unsigned threads)
{
    *worker = (qs_worker){.space = space, .interner = &space->interner, .cache_bytes = SMALLEST_CACHE};
    while (worker->cache_bytes < FIRST_CACHE &&
           worker->cache_bytes < space->budget.limit / CACHES_SHARE / threads)
        worker->cache_bytes *= 2;
    return allocate_caches(worker);
}

static void free_caches(qs_worker *worker)
{
    qs_budget_free(&worker->space->budget, worker->memos, worker->cache_bytes);
    qs_budget_free(&worker->space->budget, worker->findings, worker->cache_bytes);
    qs_budget_free(&worker->space->budget, worker->answers, worker->cache_bytes);
    qs_dossiers_free(worker);
}

void qs_worker_fit_caches(qs_worker *worker, unsigned threads)
{
    qs_budget *budget = &worker->space->budget;
    const size_t bytes = 2 * worker->cache_bytes,
                 used = atomic_load_explicit(&budget->used, memory_order_relaxed);
    if (bytes > used / CACHES_SHARE / threads || bytes > LARGEST_CACHE || qs_budget_left(budget) < used / 4)
        return;
    qs_worker larger = {.space = worker->space, .cache_bytes = bytes};
    const bool is_allocated = allocate_caches(&larger);
    free_caches(is_allocated ? worker : &larger);
    if (!is_allocated)
        return;
    worker->memos = larger.memos;
    worker->findings = larger.findings;
    worker->answers = larger.answers;
    worker->memo_bits = larger.memo_bits;
    worker->cache_bytes = bytes;
}

void qs_worker_free(qs_worker *worker)
{
    if (!worker->space)
        return;
    free_caches(worker);
    free(worker->found.items);
    free(worker->moves.items);
    qs_pool_free(&worker->pool);
    qs_text_free(&worker->bytes);
    qs_steps_free(&worker->steps);
    qs_world_free(worker->world);
}

_Noreturn void qs_worker_exhausted(qs_worker *worker)
{
    qs_error_set(&worker->error, QS_NO_MEMORY, "out of memory");
    qs_give_up(&worker->pool, &worker->error);
}

void qs_must(qs_worker *worker, bool succeeded)
{
    if (!succeeded)
        qs_give_up(&worker->pool, &worker->error);
}

qs_id qs_intern(qs_worker *worker, qs_kind kind, const uint32_t *words, size_t length)
{
    const qs_id id = qs_interner_add(worker->interner, &worker->claim, kind, words, length);
    if (!id)
        qs_worker_exhausted(worker);
    return id;
}

qs_id qs_intern_bytes(qs_worker *worker, qs_kind kind, uint32_t summary)
{
    const size_t bytes = worker->bytes.length, length = 1 + (bytes + 3) / 4;
    const bool failed = worker->bytes.failed;
    qs_text *text = &worker->bytes;
    text->length = 0;
    text->failed = false;
    if (failed)
        qs_worker_exhausted(worker);
    uint32_t *words = qs_pool_take(&worker->pool, length * sizeof *words);
    words[0] = summary;
    if (bytes)
        memcpy(words + 1, text->bytes, bytes);
    const qs_id id = qs_intern(worker, kind, words, length);
    qs_pool_give(&worker->pool, words, length * sizeof *words);
    return id;
}

qs_host qs_lone_host(qs_worker *worker, qs_ref self)
{
    return (qs_host){.pool = &worker->pool,
                     .model = worker->space->model,
                     .self = self,
                     .commons = qs_pool_take(&worker->pool, sizeof(qs_commons))};
}

void qs_buffer_grow(qs_worker *worker, qs_buffer *buffer, size_t bytes)
{
    const size_t size = 2 * bytes + 256;
    void *items = realloc(buffer->items, size);
    if (!items)
        qs_worker_exhausted(worker);
    buffer->items = items;
    buffer->bytes = size;
}
