#include "model/graph/adjacency.h"

#include <string.h>

const char *const qs_algorithm_names[] = {"transform", "rules", "push-pull", "is-black", "quiescent", NULL};

bool qs_colour_graph(const qs_actor_graph *graph, qs_algorithm algorithm, uint8_t *colours, qs_error *error)
{
    if ((unsigned)algorithm >= QS_ALGORITHMS)
        return QS_FAIL(error, QS_BAD_INPUT, "there is no such algorithm");
    if (algorithm == QS_PUSH_PULL) {
        qs_push_pull *marker = qs_push_pull_start(graph, colours, error);
        const bool done = marker && qs_push_pull_advance(marker, UINT64_MAX);
        qs_push_pull_free(marker);
        return done;
    }
    qs_indexed_graph indexed;
    bool ok = qs_index_graph(graph, algorithm == QS_TRANSFORM || algorithm == QS_RULES, &indexed, error);
    if (ok && graph->actor_count) {
        memset(colours, QS_WHITE, graph->actor_count);
        if (algorithm == QS_TRANSFORM)
            qs_mark_transformed(&indexed, colours);
        else if (algorithm == QS_RULES)
            qs_mark_by_rules(&indexed, colours);
        else if (algorithm == QS_QUIESCENT)
            qs_mark_reachable(&indexed, QS_ACTIVE, colours);
        else
            ok = qs_mark_is_black(&indexed, colours, error);
    }
    qs_indexed_graph_free(&indexed);
    return ok;
}

bool qs_find_garbage(const qs_actor_graph *graph, qs_algorithm algorithm, bool *is_garbage, qs_error *error)
{
    _Static_assert(sizeof(bool) == sizeof(uint8_t), "the result has room for the colours");
    uint8_t *colours = (uint8_t *)is_garbage;
    if (!qs_colour_graph(graph, algorithm, colours, error))
        return false;
    for (size_t actor = 0; actor < graph->actor_count; actor++)
        is_garbage[actor] = colours[actor] != QS_BLACK;
    return true;
}
