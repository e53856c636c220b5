#include "explorer/expand/graph.h"
#include "explorer/reduce/catalogue.h"
#include "explorer/steps/exact.h"

typedef struct opening {
    qs_state_graph *graph;
    const qs_graph_options *options;
    qs_thread thread;
    const qs_reducer *reducer;
} opening;

static bool is_in_use(const qs_reducer *reducer, const qs_graph_options *options)
{
    return options->claims & reducer->claim &&
           reducer->applies(options->model, options->claims & QS_CLAIM_VIEWS);
}

static void wrap(void *context)
{
    opening *job = context;
    qs_state_graph *graph = job->graph;
    const qs_reduction_context given = {&graph->judge.views, &graph->steps,
                                        job->options->sees_every_situation, job->options->is_assumed,
                                        job->options->changed_rules};
    job->reducer->wrap(&job->thread, &given, &graph->system);
    graph->system->claim = job->reducer->claim;
}

static void open_layers(void *context)
{
    opening *job = context;
    qs_state_graph *graph = job->graph;
    qs_thread *thread = &job->thread;
    qs_step_cache_init(&graph->steps, thread, job->options->rigour);
    qs_judge_init(&graph->judge, thread, graph->claims & QS_CLAIM_VIEWS, graph->claims & QS_CLAIM_SCREEN);
    graph->tested_components = graph->tests_orbits ? qs_new_cache(thread) : NULL;
    qs_open_exact_system(thread, &graph->system);
    for (size_t at = 0; (job->reducer = qs_reducer_at(at)); at++)
        if (is_in_use(job->reducer, job->options) && !qs_attempt(thread, wrap, job))
            qs_refute_claim(graph, thread, job->reducer->claim);
    if (graph->expands_by_parts)
        qs_part_cache_init(&graph->parts, thread, &graph->judge);
}

bool qs_state_graph_open(qs_state_graph *graph, const qs_graph_options *options, qs_error *error)
{
    *graph = (qs_state_graph){.claims = options->claims,
                              .tests_orbits = options->tests_orbits && options->claims & QS_REDUCE_SYMMETRY};
    graph->expands_by_parts = !options->needs_vectors && !(options->claims & QS_REDUCE_ALL) &&
                              !qs_model_has_history(options->model);
    qs_form form = {.needs_whole_queues = !graph->expands_by_parts};
    const qs_reducer *reducer;
    for (size_t at = 0; (reducer = qs_reducer_at(at)); at++)
        if (reducer->choose_form && is_in_use(reducer, options))
            reducer->choose_form(options->model, &form);
    const qs_layout layout = qs_layout_for(options->model, form);
    if (!qs_space_init(&graph->space, &layout, options->memory, options->expects_little, options->threads))
        return QS_FAIL_MEMORY(error);
    opening job = {graph, options};
    qs_thread_init(&job.thread, &graph->space);
    const bool is_open = qs_guarded(&job.thread.pool, open_layers, &job, error);
    qs_thread_free(&job.thread);
    return is_open;
}

void qs_state_graph_close(qs_state_graph *graph)
{
    qs_system_free(graph->system);
    qs_part_cache_free(&graph->parts);
    qs_space_free(&graph->space);
}

void qs_state_graph_tidy(qs_state_graph *graph)
{
    qs_space_tidy(&graph->space);
    qs_part_cache_tidy(&graph->parts);
}

_Noreturn void qs_refute_claim(qs_state_graph *graph, qs_thread *thread, unsigned claim)
{
    thread->error.cause = QS_INTERNAL;
    if (atomic_compare_exchange_strong(&graph->false_claim, &(unsigned){0}, claim))
        graph->why_false = thread->error;
    qs_give_up(&thread->pool, &thread->error);
}

uint64_t qs_merged_rules(const qs_state_graph *graph)
{
    uint64_t rules = 0;
    for (const qs_system *system = graph->system; system; system = system->inner)
        rules |= system->merged_rules;
    return rules;
}

uint64_t qs_untried_rules(const qs_state_graph *graph)
{
    uint64_t rules = 0;
    for (const qs_system *system = graph->system; system; system = system->inner)
        rules |= system->untried_rules;
    return rules;
}

uint32_t qs_dropped_witnesses(const qs_state_graph *graph)
{
    uint32_t witnesses = 0;
    for (const qs_system *system = graph->system; system; system = system->inner)
        witnesses |= atomic_load(&system->dropped_witnesses);
    return witnesses;
}
