/* The protocol `graph`. Kafura's actors change each other in one step, so one process, the mutator, holds the
 * whole graph. It first builds any graph, and then lets the actors run, garbage included. */
#ifndef QS_MODEL_GRAPH_PROTOCOL_H
#define QS_MODEL_GRAPH_PROTOCOL_H

#include "model/graph/graph.h"
#include "model/protocol.h"

enum graph_bound { GRAPH_ACTORS, GRAPH_SENDS, GRAPH_PAYLOAD };
enum graph_variant { GRAPH_REACHABILITY = 1, GRAPH_NO_REFERRERS };
enum graph_phase { GRAPH_BUILDING, GRAPH_RUNNING };
enum { GRAPH_MOST_ACTORS = 32 };

typedef struct graph_node {
    qs_ref actor;
    qs_set acquaintances;
} graph_node;

typedef struct graph_mutator {
    qs_int phase;
    qs_int added; /* the actors are a0, and this many more */
    qs_set roots, active;
    qs_map knows;     /* of graph_node, for those that know any */
    qs_set condemned; /* all that the collector has ever called garbage */
} graph_mutator;

/* A mutator's graph in the form that the algorithms take. `graph` points into the rest. */
typedef struct graph_copy {
    qs_actor_graph graph;
    uint8_t activities[GRAPH_MOST_ACTORS];
    qs_edge edges[GRAPH_MOST_ACTORS * GRAPH_MOST_ACTORS];
} graph_copy;

void graph_copy_out(const graph_mutator *mutator, graph_copy *copy);
qs_set graph_garbage(qs_host *host, const qs_actor_graph *graph, qs_algorithm algorithm);

extern const qs_protocol qs_graph_protocol;

#endif
