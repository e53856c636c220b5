#include "explorer/breadth/search.h"
#include "explorer/breadth/checkpoint.h"
#include "explorer/breadth/cycles.h"
#include "explorer/breadth/liveness.h"
#include "explorer/expand/realise.h"
#include "explorer/state/vector.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_FOREIGN = 1 << 15
}; /* states that a worker keeps for other ranks before it asks for an exchange */
static const double seconds_between_pauses = 0.1, seconds_between_saves = 60;

typedef struct progress {
    qs_search search;
    qs_status status;          /* of all ranks, as of the latest pause */
    uint64_t states_in_levels; /* of all ranks, up to the end of the last finished level */
    uint64_t resumed_states;
    /* These two are of all ranks, from when the last level was begun. */
    uint64_t states_before_level;
    qs_tally whole_tally_before_level;
    bool goes_deeper;        /* There is a state past --depth, so no more successors are needed. */
    qs_buffer expected_ends; /* see qs_checkpoint_read */
    qs_tally tally_before_level;
    bool began_level;        /* the last level was begun by this run, so `tally_before_level` is known */
    bool has_failed_to_save; /* at its latest try, and has said so */
    size_t most_states;      /* the task's, as far as it has raised that */
    double pause_at, report_at, save_at;

    atomic_bool has_finding; /* from then on, successors no longer matter */
    pthread_mutex_t lock;    /* over the two below */
    qs_chosen_state fault;
    qs_error why_fault;
} progress;

static size_t last_level(const progress *bfs)
{
    return bfs->search.levels.ends.count ? bfs->search.levels.ends.count - 1 : 0;
}

static bool is_at_depth_limit(const progress *bfs)
{
    return last_level(bfs) + 1 == bfs->search.task->most_levels;
}

static void note_violations(progress *bfs, qs_worker *worker)
{
    qs_buffer *violations = &worker->expander.out.violations;
    for (; violations->count; violations->count--) {
        const qs_violation found = QS_ITEM(violations, qs_violation, violations->count - 1);
        qs_consider(&worker->chosen,
                    (qs_chosen_state){found.state, (uint64_t)found.property,
                                      qs_state_fingerprint(&worker->expander.thread, found.state)});
        atomic_store(&bfs->has_finding, true);
    }
}

typedef struct share {
    qs_expander *expander;
    qs_key keys[QS_MOST_TAKEN];
    size_t count;
} share;

static void expand_share(void *context)
{
    share *own = context;
    qs_expand(own->expander, own->keys, own->count);
}

/* If the protocol's code fails in a state, that is a finding, and the run that leads there is wanted. */
static void note_failure(progress *bfs, qs_worker *worker)
{
    qs_thread *thread = &worker->expander.thread;
    const qs_key current = worker->expander.out.current;
    qs_must(thread, current && (thread->error.cause == QS_BAD_INPUT || thread->error.cause == QS_PAST_LIMIT));
    thread->bytes.length = 0;
    pthread_mutex_lock(&bfs->lock);
    if (qs_consider(&bfs->fault,
                    (qs_chosen_state){current, QS_FAULT_PRIORITY, qs_state_fingerprint(thread, current)}))
        bfs->why_fault = thread->error;
    pthread_mutex_unlock(&bfs->lock);
    atomic_store(&bfs->has_finding, true);
    atomic_store(&bfs->search.is_pausing, true);
}

static void expand_until_pause(qs_search *search, qs_worker *worker, void *context)
{
    progress *bfs = context;
    qs_thread *thread = &worker->expander.thread;
    qs_buffer *successors = &worker->expander.out.successors;
    share own;
    own.expander = &worker->expander;
    own.expander->only_judges = bfs->goes_deeper;
    while (
        !atomic_load_explicit(&search->is_pausing, memory_order_relaxed) &&
        (own.count = qs_level_take(&search->level, worker->merger.tools, search->worker_count, own.keys))) {
        const size_t first = successors->count;
        const bool is_expanded = qs_guarded(&thread->pool, expand_share, &own, &thread->error);
        note_violations(bfs, worker);
        if (!is_expanded)
            note_failure(bfs, worker);
        if (atomic_load_explicit(&bfs->has_finding, memory_order_relaxed) || bfs->goes_deeper)
            successors->count = 0;
        else if (search->ranks)
            qs_set_aside_foreign(search->ranks, thread, successors, first, &worker->foreign);
        const bool offers = successors->count >= search->visited.batch_keys;
        if (offers)
            qs_offer_successors(search, worker, false);
        if (qs_now() > bfs->pause_at || worker->foreign.count > MOST_FOREIGN ||
            (offers && qs_visited_needs_merge(&search->visited, search->levels.states)))
            atomic_store_explicit(&search->is_pausing, true, memory_order_relaxed);
    }
}

/* Brings `bfs->status` up to date, on every rank. */
static bool take_stock(progress *bfs, bool is_well, qs_error *error)
{
    qs_search *search = &bfs->search;
    qs_status status = qs_search_status(search);
    status.has_work = qs_level_has_more(&search->level);
    status.stopped_by =
        atomic_load(&search->storage.is_disk_full) ? QS_BY_DISK : qs_deadline_stop(&search->task->deadline);
    status.has_fault = bfs->fault.key != 0;
    status.chosen = bfs->status.chosen;
    status.reason = status.false_claim ? status.reason : bfs->status.reason;
    if (qs_consider(&status.chosen, bfs->fault) && !status.false_claim)
        status.reason = bfs->why_fault;
    for (unsigned at = 0; at < search->worker_count; at++) {
        qs_consider(&status.chosen, search->workers[at].chosen);
        search->workers[at].chosen = (qs_chosen_state){0};
    }
    /* After a failure, ranks can rely only on what they have agreed before. */
    const qs_chosen_state own = search->ranks ? bfs->status.chosen : status.chosen;
    is_well = qs_search_agree(search, is_well, &status, error);
    status.chosen = is_well ? status.chosen : own;
    atomic_store(&bfs->has_finding, status.chosen.key != 0);
    bfs->status = status;
    return is_well;
}

static void report_progress(progress *bfs)
{
    const qs_task *task = bfs->search.task;
    const double now = qs_now();
    if (now < bfs->report_at || !task->options->on_progress)
        return;
    bfs->report_at = now + seconds_between_pauses;
    task->options->on_progress(task->options->context,
                               &(qs_progress){bfs->status.states, last_level(bfs),
                                              atomic_load(&bfs->search.graph.space.budget.used),
                                              now - task->deadline.started});
}

/* The search is worth more than its checkpoint, and the last one that was written is still whole. So a file
 * that cannot be written is no error. A merge that fails has lost states, and is one. */
static bool save(progress *bfs, bool whole_levels, bool *is_saved, qs_error *error)
{
    /* While the search is repeating another build's checkpoint, that file is further on, so it is kept. */
    *is_saved = bfs->search.levels.ends.count <= bfs->expected_ends.count;
    if (*is_saved)
        return true;
    if (!whole_levels && !qs_search_merge(&bfs->search, error))
        return false;
    *is_saved = qs_checkpoint_write(&bfs->search, whole_levels ? &bfs->tally_before_level : NULL, error);
    if (!*is_saved && error->cause != QS_IO_FAILED)
        return false;
    if (!*is_saved && !bfs->has_failed_to_save && bfs->search.task->warn) {
        qs_error warning;
        qs_error_set(&warning, error->cause, "%s; the search goes on without it", error->message);
        bfs->search.task->warn(bfs->status.stopped_by || whole_levels ? error->message : warning.message);
    }
    bfs->has_failed_to_save = !*is_saved;
    return true;
}

static void plan_next_save(progress *bfs, double seconds_spent)
{
    /* Saving takes at most about a tenth of the time. */
    const double asked = bfs->search.task->options->checkpoint_seconds, affordable = 10 * seconds_spent;
    bfs->save_at = qs_now() + (asked > 0                            ? asked
                               : affordable > seconds_between_saves ? affordable
                                                                    : seconds_between_saves);
}

static bool save_if_due(progress *bfs, qs_error *error)
{
    const double now = qs_now();
    if (!bfs->search.task->checkpoint || bfs->status.chosen.key || bfs->status.stopped_by ||
        now < bfs->save_at)
        return true;
    const bool goes_on = save(bfs, false, &(bool){0}, error);
    plan_next_save(bfs, qs_now() - now);
    return goes_on;
}

static void offer_received(qs_search *search, qs_worker *first, void *context)
{
    (void)context;
    qs_offer_successors(search, first, false);
}

/* It finishes a level in which it has found a violation, so that the one reported is always the same. It does
 * not after a fault, which might be a hang in every state. */
static bool expand_level(progress *bfs, qs_error *error)
{
    qs_search *search = &bfs->search;
    do {
        bfs->pause_at = qs_now() + seconds_between_pauses;
        const bool is_merge_due = qs_visited_needs_merge(&search->visited, search->levels.states) ||
                                  (is_at_depth_limit(bfs) && !bfs->goes_deeper);
        const bool is_well = (!search->ranks || qs_run_on_first(search, offer_received, NULL, error)) &&
                             (!is_merge_due || qs_search_merge(search, error)) &&
                             qs_run_on_level(search, expand_until_pause, bfs, error);
        if (!take_stock(bfs, is_well, error) || !save_if_due(bfs, error))
            return false;
        bfs->goes_deeper = is_at_depth_limit(bfs) && bfs->status.states > bfs->states_in_levels;
        report_progress(bfs);
    } while (bfs->status.has_work && !bfs->status.stopped_by && !bfs->status.has_fault);
    return true;
}

static void begin_next_level(qs_search *search, qs_worker *worker, void *context)
{
    progress *bfs = context;
    qs_finish_level(&search->levels, &worker->expander.thread.pool);
    bfs->states_before_level = bfs->states_in_levels;
    bfs->whole_tally_before_level = bfs->status.tally;
    bfs->states_in_levels = bfs->status.states;
    bfs->tally_before_level = qs_search_status(search).tally;
    bfs->began_level = true;
    qs_level_open(&search->level, &worker->expander.thread.pool, &search->levels, last_level(bfs));
}

static bool matches_old_checkpoint(const progress *bfs, qs_error *error)
{
    const size_t next = bfs->search.levels.ends.count;
    return next >= bfs->expected_ends.count ||
           (!bfs->status.chosen.key &&
            QS_ITEM(&bfs->expected_ends, size_t, next) == bfs->search.levels.states) ||
           QS_FAIL(error, QS_BAD_INPUT,
                   "%s: a checkpoint of other rules: its search and this one part at depth %zu",
                   bfs->search.task->checkpoint, next);
}

static void finish_expanding(qs_search *search, qs_worker *worker, void *context)
{
    (void)search, (void)context;
    qs_finish_expanding(&worker->expander);
}

static bool is_too_large(progress *bfs)
{
    const qs_task *task = bfs->search.task;
    if (!task->most_states || bfs->status.states <= bfs->most_states)
        return false;
    const size_t bytes = atomic_load(&bfs->search.graph.space.budget.used);
    bfs->most_states = task->raise_limit ? task->raise_limit(task->context, bfs->status.states, bytes) : 0;
    return !bfs->most_states;
}

static bool expand_all_levels(progress *bfs, qs_error *error)
{
    qs_search *search = &bfs->search;
    do {
        if (!expand_level(bfs, error))
            return false;
        if (bfs->status.has_work || bfs->status.chosen.key)
            return bfs->status.has_work || matches_old_checkpoint(bfs, error);
        if (!take_stock(bfs, qs_search_merge(search, error), error) || !matches_old_checkpoint(bfs, error))
            return false;
        const bool has_more = bfs->status.states > bfs->states_in_levels;
        if (!has_more || is_at_depth_limit(bfs)) {
            const bool is_well = take_stock(bfs, qs_run_on_all(search, finish_expanding, NULL, error), error);
            bfs->status.stopped_by = has_more ? QS_BY_DEPTH : QS_NOT_STOPPED;
            return is_well;
        }
        if (!qs_run_on_first(search, begin_next_level, bfs, error))
            return false;
        if (is_too_large(bfs))
            bfs->status.stopped_by = QS_BY_SIZE;
    } while (!bfs->status.stopped_by);
    return true;
}

static void add_first_states(qs_search *search, qs_worker *worker, void *context)
{
    (void)context;
    qs_expander *expander = &worker->expander;
    qs_add_first_states(expander, search->task->options->from);
    if (search->ranks)
        qs_set_aside_foreign(search->ranks, &expander->thread, &expander->out.successors, 0,
                             &worker->foreign);
    worker->foreign.count = 0;
}

static bool begin(progress *bfs, qs_error *error)
{
    qs_search *search = &bfs->search;
    if (search->task->checkpoint && !qs_checkpoint_read(search, &bfs->expected_ends, error)) {
        qs_search_drop_visited(search);
        qs_levels_free(&search->levels, &search->storage);
        return false;
    }
    if (search->levels.ends.count) {
        bfs->status.states = bfs->resumed_states = search->levels.states;
        bfs->states_in_levels = qs_states_through(&search->levels, last_level(bfs));
        plan_next_save(bfs, 0);
        return true;
    }
    return take_stock(
               bfs, qs_run_on_first(search, add_first_states, NULL, error) && qs_search_merge(search, error),
               error) &&
           qs_run_on_first(search, begin_next_level, bfs, error);
}

static bool describe_chosen_state(progress *bfs, qs_finding *finding, qs_error *error)
{
    const qs_chosen_state chosen = bfs->status.chosen;
    *finding = chosen.priority == QS_FAULT_PRIORITY ? (qs_finding){QS_CODE_FAILS, .fault = bfs->status.reason}
                                                    : (qs_finding){QS_PROPERTY_FAILS, (int)chosen.priority};
    return qs_find_path(&bfs->search, &(qs_lasso){{(void *)&chosen.key, 1}, .level = last_level(bfs)},
                        finding, error);
}

static bool look_for_cycles(progress *bfs, qs_result *result, qs_error *error)
{
    qs_search *search = &bfs->search;
    const qs_model *model = search->task->graph.model;
    bool succeeded = true;
    for (int property = 0;
         property <= model->property_count && succeeded && !result->finding.kind && !result->stopped_by;
         property++) {
        qs_lasso lasso = {0};
        if (!qs_is_about_runs(model, property) || !qs_model_checks(model, property))
            continue;
        succeeded = property == model->property_count
                        ? qs_find_cycle(search, &lasso, &result->stopped_by, error)
                        : qs_find_fair_cycle(search, property, &lasso, &result->stopped_by, error);
        if (succeeded && lasso.keys.count) {
            result->finding = (qs_finding){QS_PROPERTY_FAILS, property};
            succeeded = qs_find_path(search, &lasso, &result->finding, error);
        }
        qs_buffer_free(&lasso.keys);
        qs_buffer_free(&lasso.labels);
    }
    return succeeded;
}

static void summarise(const progress *bfs, qs_result *result)
{
    const qs_status *status = &bfs->status;
    const bool is_cut_short =
        result->stopped_by && result->stopped_by != QS_BY_DEPTH && !result->finding.kind;
    const bool ends_outside = !result->stopped_by && !result->finding.kind &&
                              status->tally.cut_off - bfs->whole_tally_before_level.cut_off ==
                                  bfs->states_in_levels - bfs->states_before_level;
    result->depth = (is_cut_short || ends_outside) && last_level(bfs) ? last_level(bfs) - 1 : last_level(bfs);
    result->states = (is_cut_short ? status->states : bfs->states_in_levels) - status->tally.cut_off;
    result->resumed_states = bfs->resumed_states;
    result->peak_bytes = status->peak_bytes;
    result->bytes_sent = status->bytes_sent;
    result->tally = status->tally;
    /* How many steps were tried from the last level depends on timing, and they are past the depth. */
    if (bfs->status.stopped_by == QS_BY_DEPTH) {
        memcpy(result->tally.fired, bfs->whole_tally_before_level.fired, sizeof result->tally.fired);
        result->tally.witnesses &= bfs->whole_tally_before_level.witnesses |
                                   qs_witnesses_among(bfs->search.task->graph.model, UINT32_MAX);
    }
    result->coverage = status->coverage;
    result->untried_rules = qs_untried_rules(&bfs->search.graph);
}

/* A search that ran out of memory has lost some successors, and may lack the memory to save itself. */
static bool save_at_stop(progress *bfs, bool has_lost_states, qs_result *result, qs_error *error)
{
    if (!has_lost_states) {
        const bool is_well = save(bfs, false, &result->is_saved, error);
        bfs->status.states = bfs->search.levels.states;
        if (is_well || error->cause != QS_NO_MEMORY)
            return is_well;
    }
    qs_search_drop_visited(&bfs->search);
    return !bfs->began_level || save(bfs, true, &result->is_saved, error) || error->cause == QS_NO_MEMORY;
}

static bool conclude(progress *bfs, bool is_well, qs_result *result, qs_error *error)
{
    qs_search *search = &bfs->search;
    const qs_status *status = &bfs->status;
    if (!is_well) {
        take_stock(bfs, false, error);
        result->false_claim = status->false_claim;
        result->why_false = status->reason;
        if (status->false_claim || error->cause != QS_NO_MEMORY)
            return status->false_claim != 0;
    }
    result->stopped_by = is_well || status->stopped_by == QS_BY_DISK ? status->stopped_by : QS_BY_MEMORY;
    if (result->stopped_by && !status->chosen.key)
        return !search->task->checkpoint || save_at_stop(bfs, !is_well, result, error);
    qs_search_drop_visited(search);
    is_well = status->chosen.key ? describe_chosen_state(bfs, &result->finding, error)
                                 : look_for_cycles(bfs, result, error);
    if (is_well || error->cause != QS_NO_MEMORY || result->finding.kind)
        return is_well;
    result->stopped_by = QS_BY_MEMORY;
    return true;
}

bool qs_search_breadth_first(const qs_task *task, qs_result *result, qs_error *error)
{
    *result = (qs_result){task->graph.claims};
    progress *bfs = aligned_alloc(_Alignof(progress), sizeof *bfs);
    if (!bfs)
        return QS_FAIL_MEMORY(error);
    *bfs = (progress){.most_states = task->most_states,
                      .report_at = qs_now() + seconds_between_pauses,
                      .lock = PTHREAD_MUTEX_INITIALIZER};
    const bool is_well =
        qs_search_open(&bfs->search, task, error) && begin(bfs, error) && expand_all_levels(bfs, error);
    const bool succeeded = conclude(bfs, is_well, result, error);
    summarise(bfs, result);
    qs_search_close(&bfs->search);
    qs_buffer_free(&bfs->expected_ends);
    free(bfs);
    return succeeded;
}
