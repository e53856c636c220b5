#include "model/graph/adjacency.h"
#include "model/machine.h"

#include <stdlib.h>
#include <string.h>

static inline uint32_t end_of(qs_edge edge, bool is_head)
{
    return is_head ? edge.to : edge.from;
}

/* A counting sort. In a large graph each edge would miss the cache twice, so it looks ahead. */
static bool group(const qs_actor_graph *graph, bool is_inverse, qs_adjacency *adjacency)
{
    uint32_t *first = adjacency->first = qs_malloc_large((graph->actor_count + 2) * sizeof *first);
    uint32_t *neighbours = adjacency->neighbours =
        qs_malloc_large((graph->edge_count + 1) * sizeof *neighbours);
    if (!first || !neighbours)
        return false;
    memset(first, 0, (graph->actor_count + 2) * sizeof *first);
    const qs_edge *edges = graph->edges;
    const size_t count = graph->edge_count;
    for (size_t at = 0; at < count; at++) {
        if (at + QS_LOOK_AHEAD < count)
            __builtin_prefetch(&first[end_of(edges[at + QS_LOOK_AHEAD], is_inverse) + 2]);
        first[end_of(edges[at], is_inverse) + 2]++;
    }
    for (size_t actor = 1; actor < graph->actor_count + 2; actor++)
        first[actor] += first[actor - 1];
    for (size_t at = 0; at < count; at++) {
        if (at + 2 * QS_LOOK_AHEAD < count) {
            __builtin_prefetch(&first[end_of(edges[at + 2 * QS_LOOK_AHEAD], is_inverse) + 1]);
            __builtin_prefetch(&neighbours[first[end_of(edges[at + QS_LOOK_AHEAD], is_inverse) + 1]]);
        }
        neighbours[first[end_of(edges[at], is_inverse) + 1]++] = end_of(edges[at], !is_inverse);
    }
    return true;
}

bool qs_index_graph(const qs_actor_graph *graph, bool needs_inverse, qs_indexed_graph *indexed,
                    qs_error *error)
{
    *indexed = (qs_indexed_graph){.count = (uint32_t)graph->actor_count, .activities = graph->activities};
    if (graph->actor_count > QS_LARGEST_GRAPH || graph->edge_count > QS_LARGEST_GRAPH)
        return QS_FAIL(error, QS_PAST_LIMIT, "a graph has at most %d actors, and as many edges",
                       QS_LARGEST_GRAPH);
    for (size_t at = 0; at < graph->edge_count; at++)
        if (graph->edges[at].from >= graph->actor_count || graph->edges[at].to >= graph->actor_count)
            return QS_FAIL(error, QS_BAD_INPUT, "edge %zu names an actor that the graph does not have", at);
    indexed->work = qs_malloc_large((2 * graph->actor_count + 1) * sizeof *indexed->work);
    return (indexed->work && group(graph, false, &indexed->forward) &&
            (!needs_inverse || group(graph, true, &indexed->inverse))) ||
           QS_FAIL_MEMORY(error);
}

void qs_indexed_graph_free(qs_indexed_graph *indexed)
{
    free(indexed->forward.first);
    free(indexed->forward.neighbours);
    free(indexed->inverse.first);
    free(indexed->inverse.neighbours);
    free(indexed->work);
}
