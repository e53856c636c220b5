#include "explorer/driver/inquiry.h"
#include "explorer/driver/choice.h"

#include <stdio.h>

enum { FEW_STATES = 4096 };

qs_task qs_side_task(const qs_inquiry *inquiry, const qs_model *model, unsigned claims, size_t most_states)
{
    qs_task task = inquiry->task;
    task.graph.model = model;
    task.graph.claims = qs_usable_claims(model, claims & ~inquiry->details->false_claims);
    task.graph.sees_every_situation = !task.options->network;
    task.checkpoint = NULL;
    task.engine = QS_BREADTH_ENGINE;
    task.most_states = most_states;
    task.graph.expects_little = most_states && most_states <= FEW_STATES;
    /* Starting threads would take longer than the search. */
    task.graph.threads = task.graph.expects_little ? 1 : task.graph.threads;
    return task;
}

void qs_drop_claim(qs_inquiry *inquiry, unsigned claim, const char *why)
{
    qs_details *details = inquiry->details;
    qs_graph_options *graph = &inquiry->task.graph;
    if (!(details->false_claims & claim))
        snprintf(details->why_false[__builtin_ctz(claim)], sizeof details->why_false[0], "%.*s",
                 (int)sizeof details->why_false[0] - 1, why);
    details->false_claims |= claim;
    graph->claims = qs_usable_claims(graph->model, graph->claims & ~claim);
}

bool qs_run_task(qs_inquiry *inquiry, qs_task task, qs_result *result, qs_error *error)
{
    while (qs_search_by_choice(&task, result, error)) {
        if (!result->false_claim)
            return true;
        qs_drop_claim(inquiry, result->false_claim, result->why_false.message);
        /* A search with no views might not get as far as what this one has found. */
        if (result->engine == QS_SETS_ENGINE && result->finding.kind == QS_PROPERTY_FAILS) {
            result->claims &= ~result->false_claim;
            result->false_claim = 0;
            return true;
        }
        qs_finding_free(&result->finding);
        task.graph.claims = qs_usable_claims(task.graph.model, task.graph.claims & ~result->false_claim);
    }
    return false;
}
