#include "explorer/breadth/paths.h"
#include "explorer/expand/realise.h"
#include "explorer/state/vector.h"
#include "model/limits.h"

#include <stdlib.h>
#include <string.h>

typedef struct tracing {
    qs_key *keys;
    size_t count;
    const qs_lasso *tail;
    qs_key child;
    double give_up_at; /* is 0 until the search is asked to stop */
    qs_world *world;
    qs_finding *finding;
} tracing;

static void look_for_parents(qs_search *search, qs_worker *worker, void *context)
{
    const tracing *job = context;
    qs_expander *expander = &worker->expander;
    const qs_buffer *successors = &expander->out.successors;
    const double pause_at = qs_now() + 0.1;
    qs_key keys[QS_MOST_TAKEN];
    for (size_t count; qs_now() < pause_at && (count = qs_level_take(&search->level, worker->merger.tools,
                                                                     search->worker_count, keys));) {
        for (size_t at = 0; at < count; at++) {
            qs_expand_again(expander, keys[at], QS_ENOUGH_STEPS);
            for (size_t next = 0; next < successors->count; next++)
                if (QS_ITEM(successors, qs_key, next) == job->child)
                    qs_consider(
                        &worker->chosen,
                        (qs_chosen_state){keys[at], 0, qs_state_fingerprint(&expander->thread, keys[at])});
            expander->out.successors.count = 0;
        }
    }
}

/* Leaves `*parent` 0 if time runs out. */
static bool find_parent(qs_search *search, tracing *job, size_t level, qs_key *parent, qs_error *error)
{
    qs_status status = {0};
    bool is_well = qs_search_open_level(search, level, error);
    while (is_well && qs_level_has_more(&search->level) &&
           !(status.stopped_by = qs_stop_after_grace(&search->task->deadline, &job->give_up_at)))
        is_well = qs_run_on_level(search, look_for_parents, job, error);
    for (qs_worker *worker = search->workers; worker < search->workers + search->worker_count; worker++) {
        qs_consider(&status.chosen, worker->chosen);
        worker->chosen = (qs_chosen_state){0};
    }
    if (!qs_search_agree(search, is_well, &status, error))
        return false;
    *parent = status.stopped_by ? 0 : status.chosen.key;
    return *parent || status.stopped_by ||
           QS_FAIL(error, QS_BAD_INPUT, "a state has lost its parent: the rules of %s are not deterministic",
                   search->task->graph.model->protocol->name);
}

static void realise_all(qs_search *search, qs_worker *worker, void *context)
{
    tracing *job = context;
    const qs_lasso *tail = job->tail;
    qs_steps *path = &job->finding->path;
    job->world = qs_realise_first_state(&worker->expander, search->task->options->from, job->keys[0], path);
    for (size_t at = 0; at < job->count; at++) {
        const bool is_in_tail = at >= tail->level;
        if (at == tail->level + tail->loop && qs_is_about_runs(job->world->model, job->finding->property))
            job->finding->loop = path->count;
        if (at + 1 < job->count)
            qs_realise_step(
                &worker->expander, &job->world, job->keys[at], job->keys[at + 1],
                is_in_tail && !tail->has_labels,
                is_in_tail && tail->has_labels ? &QS_ITEM(&tail->labels, qs_label, at - tail->level) : NULL,
                path);
    }
    const qs_model *model = job->world->model;
    if (job->finding->kind == QS_PROPERTY_FAILS && job->finding->property < model->property_count &&
        model->spec->properties[job->finding->property].only_when_quiet)
        qs_realise_dropped_steps(&worker->expander, &job->world, job->keys[job->count - 1], path);
}

static void keep_last_state(qs_search *search, qs_worker *worker, void *context)
{
    (void)search;
    const tracing *job = context;
    qs_thread *thread = &worker->expander.thread;
    job->finding->from =
        qs_world_copy(qs_unpack_world(thread, job->child), thread->layout->model, &thread->error);
    qs_must(thread, job->finding->from != NULL);
}

bool qs_find_path(qs_search *search, const qs_lasso *tail, qs_finding *finding, qs_error *error)
{
    qs_note_finding();
    const size_t level = tail->level, count = level + tail->keys.count;
    tracing job = {calloc(count, sizeof(qs_key)), count, tail, .finding = finding};
    bool is_well = job.keys || QS_FAIL_MEMORY(error);
    if (is_well)
        memcpy(job.keys + level, tail->keys.items, tail->keys.count * sizeof(qs_key));
    for (size_t at = level; is_well && at > 0 && job.keys[at]; at--) {
        job.child = job.keys[at];
        is_well = find_parent(search, &job, at - 1, &job.keys[at - 1], error);
    }
    const bool has_keys = is_well && job.keys[0];
    is_well = is_well && (!has_keys || qs_run_on_first(search, realise_all, &job, error));
    qs_world_free(job.world);
    free(job.keys);
    if (is_well && has_keys)
        return true;
    /* Under reductions a step may be beyond the exact model, or too hard to find there. */
    if (!is_well && error->cause != QS_NO_MEMORY && error->cause != QS_PAST_LIMIT &&
        !(has_keys && search->graph.claims & QS_REDUCE_ALL))
        return false;
    qs_steps_reset(&finding->path);
    finding->loop = 0;
    job.child = QS_ITEM(&tail->keys, qs_key, tail->keys.count - 1);
    return qs_run_on_first(search, keep_last_state, &job, error);
}
