#include "model/graph/adjacency.h"

#include <stdlib.h>

static bool group(const qs_actor_graph *graph, bool is_inverse, qs_adjacency *adjacency)
{
    uint32_t *first = adjacency->first = calloc(graph->actor_count + 2, sizeof *first);
    adjacency->neighbours = malloc((graph->edge_count + 1) * sizeof *adjacency->neighbours);
    if (!first || !adjacency->neighbours)
        return false;
    const qs_edge *edges = graph->edges;
    for (size_t at = 0; at < graph->edge_count; at++)
        first[(is_inverse ? edges[at].to : edges[at].from) + 2]++;
    for (size_t actor = 1; actor < graph->actor_count + 2; actor++)
        first[actor] += first[actor - 1];
    for (size_t at = 0; at < graph->edge_count; at++)
        adjacency->neighbours[first[(is_inverse ? edges[at].to : edges[at].from) + 1]++] =
            is_inverse ? edges[at].from : edges[at].to;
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
    indexed->work = malloc((2 * graph->actor_count + 1) * sizeof *indexed->work);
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
