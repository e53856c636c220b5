/* A world as a graph, drawn by its spec. */
#ifndef QS_MODEL_PICTURE_H
#define QS_MODEL_PICTURE_H

#include "model/world.h"

typedef struct qs_picture_node {
    qs_layer layer;
    qs_ref node;
    qs_look look;
    const char *note; /* may be NULL */
} qs_picture_node;

typedef struct qs_picture_edge {
    qs_layer layer;
    qs_ref from, to;
    const char *label; /* may be NULL */
} qs_picture_edge;

typedef struct qs_picture {
    qs_picture_node *nodes;
    qs_picture_edge *edges;
    size_t node_count, edge_count, node_bytes, edge_bytes;
    qs_pool pool;
} qs_picture;

/* If the spec has no `draw`, an actor has an edge to every other actor that its state names. Free the
 * picture even after an error. */
bool qs_world_draw(const qs_world *world, qs_picture *picture, qs_error *error);
void qs_picture_free(qs_picture *picture);

#endif
