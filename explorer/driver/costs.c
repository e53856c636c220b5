#include "explorer/driver/costs.h"
#include "explorer/driver/real_run.h"

#include <string.h>

enum {
    TINY_SPACE = 256,
    SMALL_SPACE = 250000,
    SMALL_SPACE_IF_ASSUMED = 50000,
    FEW_ACTORS = 3,
    LEAST_SAVING = 3
};

static bool is_space_tiny(const qs_inquiry *inquiry)
{
    const qs_details *details = inquiry->details;
    const qs_model *model = inquiry->task.graph.model;
    return details->exact_bounds_count && inquiry->exactly_searched <= TINY_SPACE &&
           memcmp(details->exact_bounds[details->exact_bounds_count - 1], model->bounds,
                  sizeof model->bounds) == 0;
}

static bool is_space_large(qs_inquiry *inquiry, bool *is_large, qs_finding *known, qs_error *error)
{
    const qs_graph_options *graph = &inquiry->task.graph;
    qs_result result;
    qs_task trial = qs_side_task(inquiry, graph->model, graph->claims & (QS_CLAIM_VIEWS | QS_CLAIM_SCREEN),
                                 graph->is_assumed ? SMALL_SPACE_IF_ASSUMED : SMALL_SPACE);
    trial.graph.rigour = QS_SAMPLED;
    const bool succeeded = qs_run_task(inquiry, trial, &result, error);
    *is_large = result.stopped_by || result.finding.kind;
    if (succeeded && result.finding.kind && !known->kind &&
        qs_is_real(graph->model, inquiry->task.options->from, &result.finding))
        *known = result.finding;
    else
        qs_finding_free(&result.finding);
    return succeeded;
}

/* It compares the two searches at the largest bounds that an exact one has covered. */
static bool do_silent_steps_pay(qs_inquiry *inquiry, bool *pay, qs_error *error)
{
    const qs_details *details = inquiry->details;
    qs_model small = *inquiry->task.graph.model;
    *pay = false;
    if (!details->exact_bounds_count)
        return true;
    for (int bound = 0; bound < QS_MAX_BOUNDS; bound++)
        small.bounds[bound] = details->exact_bounds[details->exact_bounds_count - 1][bound];
    qs_result result;
    const bool succeeded = qs_run_task(inquiry,
                                       qs_side_task(inquiry, &small, QS_CLAIM_VIEWS | QS_REDUCE_PARTIAL_ORDER,
                                                    inquiry->exactly_searched / LEAST_SAVING + 1),
                                       &result, error);
    *pay = succeeded && qs_result_holds(&result);
    qs_finding_free(&result.finding);
    return succeeded;
}

/* Symmetry among few actors, and closing roots, are worth their time only beside some stronger reduction. So
 * is a symmetry under whose every renaming each state must be judged. */
static unsigned weak_reductions(const qs_graph_options *graph, unsigned claims)
{
    const qs_model *model = graph->model;
    const bool judges_all_renamings =
        graph->tests_orbits &&
        (qs_constraints_of(model) || qs_judges_every_state(model, claims & QS_CLAIM_VIEWS, false));
    const unsigned weak =
        QS_CLAIM_ROOTS |
        (model->bounds[QS_ACTORS_BOUND] <= FEW_ACTORS || judges_all_renamings ? QS_REDUCE_SYMMETRY : 0U);
    return qs_usable_claims(model, claims & ~weak) & QS_REDUCE_ALL || qs_model_has_history(model)
               ? 0
               : claims & weak;
}

static bool leave_out(qs_inquiry *inquiry, unsigned claims)
{
    qs_graph_options *graph = &inquiry->task.graph;
    inquiry->details->costly_claims = claims;
    graph->claims = qs_usable_claims(graph->model, graph->claims & ~claims);
    return true;
}

bool qs_drop_costly_reductions(qs_inquiry *inquiry, qs_finding *known, qs_error *error)
{
    qs_graph_options *graph = &inquiry->task.graph;
    const qs_assumptions *assumed = &inquiry->details->assumed;
    const unsigned guessed =
        assumed->are_made && !assumed->parent ? graph->claims & QS_REDUCE_PARTIAL_ORDER : 0;
    const unsigned weak = weak_reductions(graph, graph->claims & ~guessed);
    if (inquiry->task.options->reductions != QS_REDUCE_ALL)
        return true;
    if (assumed->are_made && is_space_tiny(inquiry))
        return leave_out(inquiry, graph->claims & QS_REDUCE_ALL);
    if (!(guessed | weak))
        return true;
    bool is_large, pay = false;
    if (!is_space_large(inquiry, &is_large, known, error) ||
        (is_large && guessed && !do_silent_steps_pay(inquiry, &pay, error)))
        return false;
    return !is_large || pay || leave_out(inquiry, guessed | weak);
}
