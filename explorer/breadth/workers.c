#include "explorer/breadth/workers.h"

#include <stdlib.h>
#include <string.h>

enum { FEW_STATES = 32, FEW_KEYS = 2048 };

bool qs_search_open(qs_search *search, const qs_task *task, qs_error *error)
{
    const unsigned threads = task->graph.threads;
    memset(search, 0, sizeof *search);
    search->task = task;
    if ((task->options->network && !(search->ranks = qs_ranks_open(task, error))) ||
        !qs_state_graph_open(&search->graph, &task->graph, error) ||
        !qs_storage_open(&search->storage, &search->graph.space.budget, task->spill, error))
        return false;
    qs_visited_init(&search->visited, &search->storage, threads);
    search->workers = aligned_alloc(_Alignof(qs_worker), threads * sizeof(qs_worker));
    while (search->workers && search->worker_count < threads) {
        qs_worker *worker = &search->workers[search->worker_count++];
        memset(worker, 0, sizeof *worker);
        qs_expander_init(&worker->expander, &search->graph);
        worker->merger.tools = qs_run_tools_new(&search->storage, &worker->expander.thread.pool);
        if (!worker->merger.tools)
            return QS_FAIL_MEMORY(error);
    }
    return search->workers ? (search->pool = qs_thread_pool_start(threads, error)) != NULL
                           : QS_FAIL_MEMORY(error);
}

void qs_search_drop_visited(qs_search *search)
{
    qs_visited_free(&search->visited);
    for (qs_worker *worker = search->workers; worker && worker < search->workers + search->worker_count;
         worker++) {
        qs_merger_free(&worker->merger);
        worker->expander.out.successors.count = worker->foreign.count = 0;
    }
}

void qs_search_close(qs_search *search)
{
    qs_thread_pool_stop(search->pool);
    qs_ranks_close(search->ranks, &search->graph.space.budget);
    qs_search_drop_visited(search);
    for (unsigned at = 0; at < search->worker_count; at++) {
        qs_run_tools_free(search->workers[at].merger.tools);
        qs_buffer_free(&search->workers[at].foreign);
        qs_expander_free(&search->workers[at].expander);
    }
    free(search->workers);
    qs_level_reader_free(&search->level);
    qs_levels_free(&search->levels, &search->storage);
    qs_storage_close(&search->storage);
    qs_state_graph_close(&search->graph);
}

typedef struct job {
    qs_search *search;
    qs_work *work;
    void *context;
    qs_worker *worker;
} job;

static void do_work(void *context)
{
    const job *own = context;
    own->work(own->search, own->worker, own->context);
}

static void do_job(void *context, unsigned member)
{
    job own = *(const job *)context;
    own.worker = &own.search->workers[member];
    qs_thread *thread = &own.worker->expander.thread;
    own.worker->has_failed = !qs_guarded(&thread->pool, do_work, &own, &thread->error);
    if (!own.worker->has_failed)
        return;
    thread->bytes.length = 0;
    atomic_store(&own.search->is_pausing, true);
}

static bool run_job(qs_search *search, bool on_all, qs_work *work, void *context, qs_error *error)
{
    atomic_store(&search->is_pausing, false);
    if (on_all)
        qs_thread_pool_run(search->pool, do_job, &(job){search, work, context});
    else
        do_job(&(job){search, work, context}, 0);
    qs_state_graph_tidy(&search->graph);
    bool succeeded = true;
    for (qs_worker *worker = search->workers; worker < search->workers + search->worker_count; worker++) {
        if (worker->has_failed && (succeeded || error->cause == QS_NO_MEMORY))
            *error = worker->expander.thread.error;
        succeeded = succeeded && !worker->has_failed;
        worker->has_failed = false;
    }
    return succeeded;
}

bool qs_run_on_all(qs_search *search, qs_work *work, void *context, qs_error *error)
{
    return run_job(search, true, work, context, error);
}

bool qs_run_on_first(qs_search *search, qs_work *work, void *context, qs_error *error)
{
    return run_job(search, false, work, context, error);
}

bool qs_run_on_level(qs_search *search, qs_work *work, void *context, qs_error *error)
{
    return run_job(search, search->level.states > FEW_STATES, work, context, error);
}

static void open_level(qs_search *search, qs_worker *worker, void *level)
{
    qs_level_open(&search->level, &worker->expander.thread.pool, &search->levels, *(const size_t *)level);
}

bool qs_search_open_level(qs_search *search, size_t level, qs_error *error)
{
    return qs_run_on_first(search, open_level, &level, error);
}

void qs_offer_successors(qs_search *search, qs_worker *worker, bool all)
{
    qs_buffer *keys = &worker->expander.out.successors;
    const size_t kept = all ? 0 : keys->count % search->visited.batch_keys;
    if (keys->count == kept)
        return;
    qs_visited_offer(&search->visited, &worker->expander.thread.pool, &QS_ITEM(keys, qs_key, kept),
                     keys->count - kept);
    keys->count = kept;
}

static void offer_the_rest(qs_search *search, qs_worker *first, void *context)
{
    (void)context;
    for (qs_worker *worker = first; worker < first + search->worker_count; worker++) {
        qs_buffer *keys = &worker->expander.out.successors;
        qs_visited_offer(&search->visited, &first->expander.thread.pool, keys->items, keys->count);
        keys->count = 0;
    }
}

static void merge_partitions(qs_search *search, qs_worker *worker, void *context)
{
    (void)context;
    qs_visited_merge_partitions(&search->visited, &worker->merger);
}

static void finish_merge(qs_search *search, qs_worker *worker, void *context)
{
    (void)context;
    qs_visited_finish_merge(&search->visited, &worker->expander.thread.pool, &search->levels);
}

bool qs_search_merge(qs_search *search, qs_error *error)
{
    return qs_run_on_first(search, offer_the_rest, NULL, error) &&
           run_job(search, atomic_load(&search->visited.waiting_keys) > FEW_KEYS, merge_partitions, NULL,
                   error) &&
           qs_run_on_first(search, finish_merge, NULL, error);
}

qs_status qs_search_status(const qs_search *search)
{
    qs_status status = {.states = search->levels.states,
                        .peak_bytes = atomic_load(&search->graph.space.budget.peak),
                        .false_claim = atomic_load(&search->graph.false_claim)};
    status.tally.witnesses = qs_dropped_witnesses(&search->graph);
    if (status.false_claim)
        status.reason = search->graph.why_false;
    for (unsigned at = 0; at < search->worker_count; at++) {
        const qs_coverage coverage = qs_coverage_of(&search->workers[at].expander);
        qs_tally_add(&status.tally, &search->workers[at].expander.out.tally);
        qs_coverage_add(&status.coverage, &coverage);
    }
    return status;
}

static void post_foreign(qs_search *search, qs_worker *first, void *context)
{
    (void)context;
    for (qs_worker *worker = first; worker < first + search->worker_count; worker++)
        qs_ranks_post(search->ranks, &first->expander.thread, &worker->foreign);
}

bool qs_search_agree(qs_search *search, bool is_well, qs_status *status, qs_error *error)
{
    if (!search->ranks)
        return is_well;
    if (!is_well || !qs_run_on_first(search, post_foreign, NULL, error))
        return qs_ranks_exchange(search->ranks, NULL, status, NULL, error);
    qs_expander *first = &search->workers->expander;
    return qs_ranks_exchange(search->ranks, &first->thread, status, &first->out.successors, error);
}
