#include "explorer/search.h"
#include "explorer/checkpoint.h"
#include "explorer/cluster.h"
#include "explorer/crosscheck.h"
#include "explorer/expand.h"
#include "explorer/gather.h"
#include "explorer/parts.h"
#include "explorer/vector.h"
#include "model/clock.h"

#include <stdlib.h>

enum {
    CHUNK = 256,
    SMALL_LEVEL = 32,        /* not worth waking the other threads for */
    FIRST_CROSS_CHECKS = 32, /* then one state in CROSS_CHECK_PERIOD */
    CROSS_CHECK_PERIOD = 16384,
    MOST_FOREIGN = 1 << 15, /* states that a hand keeps for other ranks before they confer */
};
static const double seconds_between_pauses = 0.1, seconds_between_saves = 60;

void qs_consider(qs_choice *best, qs_choice candidate)
{
    if (candidate.key && (!best->key || candidate.rank < best->rank ||
                          (candidate.rank == best->rank && candidate.fingerprint < best->fingerprint)))
        *best = candidate;
}

/* A job for each hand. `cursor`, `pausing` and `violated` guard no other data: their order is relaxed. */
typedef struct shift {
    qs_search *search;
    size_t end;
    qs_key child;
    void (*work)(const struct shift *job, qs_hand *hand);
} shift;

typedef struct hand_job {
    const shift *job;
    qs_hand *hand;
} hand_job;

static void do_hand_job(void *context)
{
    const hand_job *own = context;
    own->job->work(own->job, own->hand);
}

static void do_shift(void *context, unsigned member)
{
    const shift *job = context;
    qs_hand *hand = &job->search->hands[member];
    hand->failed = !qs_guarded(&hand->worker.pool, do_hand_job, &(hand_job){job, hand}, &hand->worker.error);
    if (hand->failed)
        atomic_store_explicit(&job->search->pausing, true, memory_order_relaxed);
}

/* An error of the protocol's outranks running out of memory. */
static bool run_shift(shift *job, bool is_small, qs_error *error)
{
    qs_search *search = job->search;
    atomic_store(&search->pausing, false);
    if (is_small)
        do_shift(job, 0);
    else
        qs_crew_run(search->crew, do_shift, job);
    qs_interner_tidy(&search->space.interner);
    bool succeeded = true;
    for (qs_hand *hand = search->hands; hand < search->hands + search->threads; hand++) {
        if (hand->failed && (succeeded || error->cause == QS_NO_MEMORY))
            *error = hand->worker.error;
        succeeded = succeeded && !hand->failed;
        hand->failed = false;
    }
    return succeeded;
}

/* The next states for a hand, as a range of the log, which is empty when the level has none left. */
static size_t claim_states(const shift *job, size_t *end)
{
    qs_search *search = job->search;
    size_t start = atomic_load_explicit(&search->cursor, memory_order_relaxed);
    do {
        const size_t share = (job->end - start + 4 * search->threads - 1) / (4 * search->threads);
        *end = start + (share < CHUNK ? share : CHUNK);
    } while (!atomic_compare_exchange_weak_explicit(&search->cursor, &start, *end, memory_order_relaxed,
                                                    memory_order_relaxed));
    return start;
}

/* False if the table must grow first. */
static bool add_found(qs_search *search, qs_hand *hand)
{
    qs_buffer *found = &hand->worker.found;
    while (hand->added < found->count && !atomic_load_explicit(&search->violated, memory_order_relaxed)) {
        if (!qs_visited_has_room(&search->visited))
            return false;
        const size_t count = found->count - hand->added < QS_BATCH ? found->count - hand->added : QS_BATCH;
        qs_visited_add(&search->visited, (const qs_key *)found->items + hand->added, count);
        hand->added += count;
    }
    found->count = hand->added = 0;
    return true;
}

static void expand_states(qs_search *search, qs_hand *hand, size_t start, size_t end)
{
    enum { AHEAD = 4 };
    qs_worker *worker = &hand->worker;
    const qs_key *log = search->visited.log;
    qs_worker_fit_caches(worker, search->options->threads);
    for (size_t at = start; at < end; at++) {
        if (at + 2 * AHEAD < end)
            qs_prefetch_parts(worker, log[at + AHEAD], log[at + 2 * AHEAD]);
        if (++hand->expanded % CROSS_CHECK_PERIOD == 0 || at < FIRST_CROSS_CHECKS || search->options->verify)
            qs_cross_check(worker, log[at], search->options->verify);
        const uint32_t failed = qs_expand(worker, log[at], QS_ENOUGH_STEPS);
        if (failed) {
            qs_consider(&hand->choice, (qs_choice){log[at], (uint64_t)__builtin_ctz(failed),
                                                   qs_state_fingerprint(worker, log[at])});
            atomic_store_explicit(&search->violated, true, memory_order_relaxed);
        }
        if (worker->pool.is_used)
            qs_pool_reset(&worker->pool);
    }
}

static void advance(const shift *job, qs_hand *hand)
{
    qs_search *search = job->search;
    while (add_found(search, hand)) {
        size_t end;
        if (atomic_load_explicit(&search->pausing, memory_order_relaxed))
            return;
        const size_t start = claim_states(job, &end);
        if (start == end)
            return;
        expand_states(search, hand, start, end);
        if (search->cluster)
            qs_set_aside_foreign(search, hand);
        if (qs_now() > search->pause_at || hand->foreign.count > MOST_FOREIGN)
            atomic_store_explicit(&search->pausing, true, memory_order_relaxed);
    }
    atomic_store_explicit(&search->pausing, true, memory_order_relaxed);
}

static bool has_states_in_hand(const qs_search *search)
{
    for (unsigned at = 0; at < search->threads; at++)
        if (search->hands[at].worker.found.count)
            return true;
    return false;
}

void qs_search_look_up(qs_search *search)
{
    const qs_check_options *options = search->options;
    const double now = qs_now(), elapsed = now - search->started;
    if (options->interrupt && atomic_load(options->interrupt))
        search->stopped_by = QS_BY_INTERRUPT;
    else if (options->seconds > 0 && elapsed >= options->seconds)
        search->stopped_by = QS_BY_TIME;
    if (now < search->pause_at)
        return;
    search->pause_at = now + seconds_between_pauses;
    if (options->on_progress)
        options->on_progress(options->context,
                             &(qs_progress){search->states, qs_last_level(search),
                                            atomic_load(&search->space.budget.used), elapsed});
}

static void take_choices(qs_search *search, qs_choice *best)
{
    for (qs_hand *hand = search->hands; hand < search->hands + search->threads; hand++) {
        qs_consider(best, hand->choice);
        hand->choice = (qs_choice){0};
    }
}

qs_tally qs_search_tally(const qs_search *search)
{
    qs_tally sum = {0};
    for (unsigned at = 0; at < search->threads; at++)
        qs_tally_add(&sum, &search->hands[at].worker.tally);
    return sum;
}

/* Saving takes at most about a tenth of the time. */
static bool save_if_due(qs_search *search, qs_error *error)
{
    const double now = qs_now(), asked = search->options->checkpoint_seconds;
    if (!search->options->checkpoint || search->violation.key || search->stopped_by || now < search->save_at)
        return true;
    if (!qs_checkpoint_write(search, false, error))
        return false;
    const double affordable = 10 * (qs_now() - now);
    search->save_at = qs_now() + (asked > 0                            ? asked
                                  : affordable > seconds_between_saves ? affordable
                                                                       : seconds_between_saves);
    return true;
}

/* Works until the next pause, and then until every successor is in the table. */
static bool work_a_while(qs_search *search, shift *job, qs_error *error)
{
    for (bool is_in_hand = false;; is_in_hand = true) {
        const bool is_small = !is_in_hand && job->end - atomic_load(&search->cursor) <= SMALL_LEVEL;
        const bool succeeded = run_shift(job, is_small, error);
        take_choices(search, &search->violation);
        if (!succeeded || !has_states_in_hand(search))
            return succeeded;
        if (!search->violation.key && !qs_visited_grow(&search->visited, search->crew))
            return QS_FAIL_MEMORY(error);
    }
}

/* It finishes a level in which it has found a violation, so that the one reported is always the same. */
static bool expand_level(qs_search *search, bool *is_done, qs_error *error)
{
    shift job = {.search = search, .end = qs_level_end(search, qs_last_level(search)), .work = advance};
    const size_t cursor = atomic_load(&search->cursor);
    qs_gather_by_commons(&search->hands->worker, search->crew, search->options->threads,
                         search->visited.log + cursor, job.end > cursor ? job.end - cursor : 0);
    do {
        if (!work_a_while(search, &job, error))
            return false;
        qs_standing standing = {.has_work = atomic_load(&search->cursor) < job.end,
                                .states = qs_visited_count(&search->visited),
                                .choice = search->violation};
        if (!search->cluster)
            search->states = standing.states;
        qs_search_look_up(search);
        if (!qs_confer(search, true, &standing, error))
            return false;
        search->states = standing.states;
        search->violation = standing.choice;
        *is_done = !standing.has_work;
        if (!save_if_due(search, error))
            return false;
    } while (!*is_done && !search->stopped_by);
    return true;
}

static void end_level(void *context)
{
    qs_search *search = context;
    QS_APPEND(&search->hands->worker, &search->levels, size_t, qs_visited_count(&search->visited));
    search->states_in_levels = search->states;
    search->before_level = qs_search_tally(search);
    search->began_level = true;
}

bool qs_search_run(qs_search *search, qs_error *error)
{
    do {
        bool is_done;
        if (!expand_level(search, &is_done, error) || (is_done && !qs_checkpoint_compare(search, error)))
            return false;
        if (search->violation.key || !is_done)
            return true;
        if (search->states == search->states_in_levels) {
            search->stopped_by = QS_NOT_STOPPED;
            return true;
        }
        if (!qs_search_alone(search, end_level, search, error))
            return false;
        if (search->state_cap && search->states > search->state_cap)
            search->stopped_by = QS_BY_MEMORY;
    } while (!search->stopped_by);
    return true;
}

static void look_for_parents(const shift *job, qs_hand *hand)
{
    qs_worker *worker = &hand->worker;
    const qs_key *log = job->search->visited.log;
    for (size_t end, at; (at = claim_states(job, &end)) < end;) {
        for (; at < end; at++) {
            worker->found.count = 0;
            qs_expand(worker, log[at], QS_ENOUGH_STEPS);
            for (size_t next = 0; next < worker->found.count; next++)
                if (((const qs_key *)worker->found.items)[next] == job->child)
                    qs_consider(&hand->choice,
                                (qs_choice){log[at], 0, qs_state_fingerprint(worker, log[at])});
            qs_pool_reset(&worker->pool);
        }
    }
}

bool qs_search_parent(qs_search *search, size_t level, qs_key child, qs_key *parent, qs_error *error)
{
    const size_t start = qs_level_start(search, level);
    shift job = {search, qs_level_end(search, level), child, look_for_parents};
    atomic_store(&search->cursor, start);
    qs_standing standing = {0};
    if (!run_shift(&job, job.end - start <= SMALL_LEVEL, error))
        return false;
    take_choices(search, &standing.choice);
    const bool succeeded = qs_confer(search, true, &standing, error);
    *parent = standing.choice.key;
    return succeeded;
}

bool qs_search_alone(qs_search *search, void (*work)(void *context), void *context, qs_error *error)
{
    return qs_guarded(&search->hands->worker.pool, work, context, error);
}

static void add_first_state(void *context)
{
    qs_search *search = context;
    qs_worker *worker = &search->hands->worker;
    if (!search->options->from) {
        worker->world = qs_world_start(search->space.model, &worker->error);
        qs_must(worker, worker->world != NULL);
    }
    QS_APPEND(worker, &worker->found, qs_key,
              qs_key_of(worker, search->options->from ? search->options->from : worker->world));
    if (search->cluster)
        qs_set_aside_foreign(search, search->hands);
    qs_visited_add(&search->visited, worker->found.items, worker->found.count);
    worker->found.count = search->hands->foreign.count = 0;
    search->states = 1;
    end_level(search);
}

static bool begin(qs_search *search, qs_error *error)
{
    if (search->options->checkpoint && !qs_checkpoint_read(search, error)) {
        search->levels.count = 0;
        return false;
    }
    if (search->levels.count == 0)
        return qs_search_alone(search, add_first_state, search, error);
    search->states = search->resumed = qs_visited_count(&search->visited);
    search->states_in_levels = qs_level_end(search, qs_last_level(search));
    search->save_at =
        qs_now() + (search->options->checkpoint_seconds > 0 ? search->options->checkpoint_seconds
                                                            : seconds_between_saves);
    return true;
}

bool qs_search_open(qs_search *search, const qs_model *model, const qs_check_options *options,
                    unsigned reductions, double started, qs_error *error)
{
    *search = (qs_search){.options = options, .started = started, .space.model = model};
    if (!qs_cluster_open(search, error))
        return false;
    search->pause_at = search->started + seconds_between_pauses;
    const unsigned threads = options->threads;
    if (!qs_space_init(&search->space, model, reductions, options->memory, threads))
        return QS_FAIL_MEMORY(error);
    search->hands = aligned_alloc(_Alignof(qs_hand), threads * sizeof(qs_hand));
    if (!search->hands)
        return QS_FAIL_MEMORY(error);
    while (search->threads < threads) {
        qs_hand *hand = &search->hands[search->threads++];
        *hand = (qs_hand){0};
        if (!qs_worker_init(&hand->worker, &search->space, threads))
            return QS_FAIL_MEMORY(error);
    }
    if (!qs_visited_init(&search->visited, &search->space.budget, threads))
        return QS_FAIL_MEMORY(error);
    search->crew = qs_crew_start(threads, error);
    return search->crew && begin(search, error);
}

void qs_search_close(qs_search *search)
{
    qs_crew_stop(search->crew);
    qs_cluster_close(search);
    for (unsigned at = 0; at < search->threads; at++) {
        qs_worker_free(&search->hands[at].worker);
        free(search->hands[at].foreign.items);
    }
    free(search->promised.items);
    free(search->hands);
    free(search->levels.items);
    free(search->loop.items);
    qs_visited_free(&search->visited);
    qs_space_free(&search->space);
}
