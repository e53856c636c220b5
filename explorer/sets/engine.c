#include "explorer/sets/engine.h"
#include "model/limits.h"

#include <stdlib.h>
#include <string.h>

enum { WORK_BETWEEN_LOOKS = 1 << 17 };
static const double seconds_between_reports = 0.2;

static void report_progress(qs_set_engine *engine)
{
    const qs_task *task = engine->task;
    const double now = qs_now();
    if (now < engine->report_at || !task->options->on_progress || !engine->layers.count)
        return;
    const qs_count128 found = qs_states_found(&engine->saturation),
                      visited = qs_mdd_size(&engine->forest, engine->visited);
    task->options->on_progress(
        task->options->context,
        &(qs_progress){qs_capped(found > visited ? found : visited), engine->layers.count - 1,
                       atomic_load(&engine->graph.space.budget.used), now - task->deadline.started});
    engine->report_at = qs_now() + seconds_between_reports;
}

static void look_at_limits(void *context)
{
    qs_set_engine *engine = context;
    qs_forest *forest = &engine->forest;
    const qs_deadline *deadline = &engine->task->deadline;
    forest->next_look = forest->work + WORK_BETWEEN_LOOKS;
    qs_state_graph_tidy(&engine->graph);
    report_progress(engine);
    if (engine->is_finishing)
        qs_note_finding();
    engine->stopped_by = engine->is_finishing ? qs_stop_after_grace(deadline, &engine->give_up_at)
                                              : qs_deadline_stop(deadline);
    engine->has_paused = engine->may_pause && forest->work > engine->work_limit;
    if (engine->stopped_by || engine->has_paused)
        qs_thread_fail(forest->thread, QS_INTERNAL, "the search of sets was cut short");
}

static void open_parts(void *context)
{
    qs_set_engine *engine = context;
    qs_expander *first = engine->visitors.expanders;
    const qs_model *model = engine->task->graph.model;
    qs_forest_init(&engine->forest, &first->thread, look_at_limits, engine);
    qs_locals_init(&engine->locals, &first->thread);
    qs_relation_init(&engine->relation, &engine->forest, &engine->locals, &first->stepper);
    qs_set_judge_init(&engine->judge, &engine->graph, &engine->visitors, &engine->relation);
    engine->images.relation = engine->counter.relation = &engine->relation;
    engine->saturation.images = &engine->images;
    engine->stepping =
        (qs_stepping){&engine->images, first, qs_model_has_history(model) || qs_constraints_of(model)};
    engine->sampler.judge = &engine->judge;
    engine->way.stepping = &engine->stepping;
}

bool qs_set_engine_open(qs_set_engine *engine, const qs_task *task)
{
    qs_graph_options options = task->graph;
    qs_visitors *visitors = &engine->visitors;
    options.needs_vectors = true;
    memset(engine, 0, sizeof *engine);
    engine->task = task;
    engine->report_at = qs_now() + seconds_between_reports;
    if (!qs_state_graph_open(&engine->graph, &options, &engine->error))
        return false;
    *visitors = (qs_visitors){
        &engine->forest, &engine->locals,
        .expanders = aligned_alloc(_Alignof(qs_expander), options.threads * sizeof(qs_expander))};
    if (!visitors->expanders)
        return QS_FAIL_MEMORY(&engine->error);
    while (visitors->count < options.threads)
        qs_expander_init(&visitors->expanders[visitors->count++], &engine->graph);
    visitors->threads = qs_thread_pool_start(options.threads, &engine->error);
    return visitors->threads &&
           qs_guarded(&visitors->expanders->thread.pool, open_parts, engine, &engine->error);
}

void qs_set_engine_close(qs_set_engine *engine)
{
    qs_budget *budget = &engine->graph.space.budget;
    qs_thread_pool_stop(engine->visitors.threads);
    qs_array_free(budget, &engine->layers);
    qs_way_back_free(&engine->way, budget);
    qs_step_counter_free(&engine->counter, budget);
    qs_set_judge_free(&engine->judge, budget);
    qs_stepping_free(&engine->stepping, budget);
    qs_saturation_free(&engine->saturation, budget);
    qs_images_free(&engine->images, budget);
    qs_relation_free(&engine->relation, budget);
    qs_locals_free(&engine->locals, budget);
    qs_forest_free(&engine->forest, budget);
    for (unsigned at = 0; at < engine->visitors.count; at++)
        qs_expander_free(&engine->visitors.expanders[at]);
    free(engine->visitors.expanders);
    qs_state_graph_close(&engine->graph);
}

qs_ending qs_run_within(qs_set_engine *engine, uint64_t allowance, void (*work)(void *context), void *context)
{
    qs_forest *forest = &engine->forest;
    engine->work_limit = forest->work + allowance;
    engine->may_pause = true;
    engine->stopped_by = QS_NOT_STOPPED;
    engine->has_paused = engine->relation.has_failed_at_trail = engine->visitors.has_failed_at_last = false;
    engine->stepping.expander->out.current = 0;
    forest->sorted.count = forest->loose.count = forest->thread->bytes.length = 0;
    if (qs_guarded(&forest->thread->pool, work, context, &engine->error))
        return QS_ENDS_WELL;
    if (engine->error.cause == QS_NO_MEMORY)
        engine->stopped_by = QS_BY_MEMORY;
    return engine->stopped_by                                                            ? QS_ENDS_IN_STOP
           : engine->has_paused                                                          ? QS_ENDS_IN_PAUSE
           : engine->error.cause == QS_BAD_INPUT || engine->error.cause == QS_PAST_LIMIT ? QS_ENDS_IN_FAULT
                                                                                         : QS_ENDS_IN_FAILURE;
}

typedef struct unpacking {
    const qs_stepping *stepping;
    qs_sequence *state;
} unpacking;

static void unpack_current(void *context)
{
    const unpacking *job = context;
    *job->state = qs_sequence_of_key(job->stepping, job->stepping->expander->out.current);
}

bool qs_state_at_fault(qs_set_engine *engine, qs_sequence *state)
{
    if (engine->stepping.expander->out.current)
        return qs_guarded(&engine->forest.thread->pool, unpack_current,
                          &(unpacking){&engine->stepping, state}, &(qs_error){0});
    *state = engine->visitors.has_failed_at_last ? engine->visitors.last : engine->relation.trail;
    return engine->visitors.has_failed_at_last || engine->relation.has_failed_at_trail;
}
