/* Garbage in an actor graph (Kafura, Washabaugh and Nelson, OOPSLA 1990; Vardhan and Agha, ISMM 2002).
 * An actor is live if it is a root, if a live actor refers to it, or if it refers to a live actor and an
 * active one can reach it. No function here recurses. */
#ifndef QS_MODEL_GRAPH_GRAPH_H
#define QS_MODEL_GRAPH_GRAPH_H

#include "model/error.h"

#include <stddef.h>
#include <stdint.h>

typedef enum qs_activity { QS_ROOT, QS_ACTIVE, QS_BLOCKED } qs_activity;

/* `to` is an acquaintance of `from`. */
typedef struct qs_edge {
    uint32_t from, to;
} qs_edge;

/* Actors are numbered from 0. Edges may repeat, and may be loops. */
typedef struct qs_actor_graph {
    size_t actor_count;
    const uint8_t *activities; /* of qs_activity */
    size_t edge_count;
    const qs_edge *edges;
} qs_actor_graph;

enum { QS_LARGEST_GRAPH = 2000000000 }; /* actors, and likewise edges */

typedef enum qs_algorithm {
    QS_TRANSFORM, /* Vardhan and Agha's, in the compact form of their section 5; linear */
    QS_RULES,     /* Nelson's five, applied from a work list; linear */
    QS_PUSH_PULL,
    QS_IS_BLACK,
    QS_QUIESCENT, /* only what no root and no active actor can reach, as MAC and DRL collect; linear */
    QS_ALGORITHMS
} qs_algorithm;

/* Ends with NULL. */
extern const char *const qs_algorithm_names[];

/* Black is live. Gray is garbage that can reach a live actor, but that nothing can wake. */
typedef enum qs_colour { QS_WHITE, QS_GRAY, QS_BLACK } qs_colour;

/* Each fills an array with an element for each actor. */
bool qs_colour_graph(const qs_actor_graph *graph, qs_algorithm algorithm, uint8_t *colours, qs_error *error);
bool qs_find_garbage(const qs_actor_graph *graph, qs_algorithm algorithm, bool *is_garbage, qs_error *error);

/* Push-Pull, a few steps at a time. A step looks at one actor or one edge. The graph must not change
 * meanwhile. */
typedef struct qs_push_pull qs_push_pull;

qs_push_pull *qs_push_pull_start(const qs_actor_graph *graph, uint8_t *colours, qs_error *error);
/* Takes at most this many steps. True once the colours are final. */
bool qs_push_pull_advance(qs_push_pull *marker, uint64_t steps);
void qs_push_pull_free(qs_push_pull *marker);

typedef enum qs_ground {
    QS_IS_GARBAGE,
    QS_IS_ROOT,
    QS_IS_ACTIVE,  /* only for QS_QUIESCENT */
    QS_IS_KNOWN,   /* `other` is live and refers to it */
    QS_KNOWS_LIVE, /* it refers to `other`, which is live, and `waker` is active and reaches it */
} qs_ground;

typedef struct qs_reason {
    qs_ground ground;
    uint32_t other, waker;
} qs_reason;

/* Why each actor is live. Following `other` leads, by a shortest way, to a reason that needs none. */
bool qs_explain_liveness(const qs_actor_graph *graph, qs_algorithm algorithm, qs_reason *reasons,
                         qs_error *error);

#endif
