/* Vardhan and Agha's Definition 1, followed to the letter, with a note of each clause used. */
#include "model/graph/adjacency.h"

static const uint32_t NOBODY = UINT32_MAX;

static void find_wakers(const qs_indexed_graph *graph, qs_reason *reasons)
{
    size_t end = 0;
    for (uint32_t a = 0; a < graph->count; a++) {
        reasons[a] = (qs_reason){QS_IS_GARBAGE, NOBODY, graph->activities[a] == QS_BLOCKED ? NOBODY : a};
        if (reasons[a].waker == a)
            graph->work[end++] = a;
    }
    for (size_t next = 0; next < end; next++) {
        QS_NEIGHBOURS(b, &graph->forward, graph->work[next])
        {
            if (reasons[b].waker == NOBODY) {
                reasons[b].waker = reasons[graph->work[next]].waker;
                graph->work[end++] = b;
            }
        }
    }
}

static size_t give_reason(const qs_indexed_graph *graph, qs_reason *reasons, size_t end, uint32_t actor,
                          qs_ground ground, uint32_t other)
{
    if (reasons[actor].ground != QS_IS_GARBAGE)
        return end;
    reasons[actor].ground = ground;
    reasons[actor].other = other;
    graph->work[end] = actor;
    return end + 1;
}

static void find_reasons(const qs_indexed_graph *graph, bool is_quiescent, qs_reason *reasons)
{
    size_t end = 0;
    for (uint32_t a = 0; a < graph->count; a++)
        if (graph->activities[a] <= (is_quiescent ? QS_ACTIVE : QS_ROOT))
            end = give_reason(graph, reasons, end, a,
                              graph->activities[a] == QS_ROOT ? QS_IS_ROOT : QS_IS_ACTIVE, NOBODY);
    for (size_t next = 0; next < end; next++) {
        const uint32_t live = graph->work[next];
        QS_NEIGHBOURS(b, &graph->forward, live)
        end = give_reason(graph, reasons, end, b, QS_IS_KNOWN, live);
        QS_NEIGHBOURS(b, &graph->inverse, live)
        if (!is_quiescent && reasons[b].waker != NOBODY)
            end = give_reason(graph, reasons, end, b, QS_KNOWS_LIVE, live);
    }
}

bool qs_explain_liveness(const qs_actor_graph *graph, qs_algorithm algorithm, qs_reason *reasons,
                         qs_error *error)
{
    qs_indexed_graph indexed;
    const bool ok = qs_index_graph(graph, true, &indexed, error);
    if (ok) {
        find_wakers(&indexed, reasons);
        find_reasons(&indexed, algorithm == QS_QUIESCENT, reasons);
    }
    qs_indexed_graph_free(&indexed);
    return ok;
}
