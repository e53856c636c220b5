/* A graph's edges, grouped by actor, and what the algorithms share. */
#ifndef QS_MODEL_GRAPH_ADJACENCY_H
#define QS_MODEL_GRAPH_ADJACENCY_H

#include "model/graph/graph.h"

typedef struct qs_adjacency {
    uint32_t *first; /* actor a's neighbours are from first[a] up to first[a + 1] */
    uint32_t *neighbours;
} qs_adjacency;

typedef struct qs_indexed_graph {
    uint32_t count;
    const uint8_t *activities;
    qs_adjacency forward, inverse;
    uint32_t *work; /* room for two numbers for each actor */
} qs_indexed_graph;

/* Checks the graph too. Free the result even after an error. */
bool qs_index_graph(const qs_actor_graph *graph, bool needs_inverse, qs_indexed_graph *indexed,
                    qs_error *error);
void qs_indexed_graph_free(qs_indexed_graph *indexed);

/* NOLINTBEGIN(bugprone-macro-parentheses): `neighbour` is a new name. */
#define QS_NEIGHBOURS(neighbour, adjacency, actor)                                                           \
    for (uint32_t neighbour, neighbour##_at = (adjacency)->first[actor];                                     \
         neighbour##_at < (adjacency)->first[(actor) + 1] &&                                                 \
         (neighbour = (adjacency)->neighbours[neighbour##_at], true);                                        \
         neighbour##_at++)
/* NOLINTEND(bugprone-macro-parentheses) */

enum { QS_LOOK_AHEAD = 24 };

/* For a search whose queue has `soon`, and after it `later`, ahead. */
static inline void qs_prefetch_neighbours(const qs_adjacency *adjacency, uint32_t soon, uint32_t later)
{
    __builtin_prefetch(&adjacency->first[later]);
    __builtin_prefetch(&adjacency->neighbours[adjacency->first[soon]]);
}

/* Each starts from white. */
void qs_mark_transformed(const qs_indexed_graph *graph, uint8_t *colours);
void qs_mark_by_rules(const qs_indexed_graph *graph, uint8_t *colours);
void qs_mark_reachable(const qs_indexed_graph *graph, qs_activity least_active, uint8_t *colours);
bool qs_mark_is_black(const qs_indexed_graph *graph, uint8_t *colours, qs_error *error);

#endif
