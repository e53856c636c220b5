/* Multi-valued decision diagrams. A diagram is a set of sequences that all have one length. Its first node
 * has an edge for each value that a sequence starts with, which leads to the diagram of what may follow.
 *   1. Each node is kept once, so equal sets have equal numbers.
 *   2. A node never moves or changes, and none is freed before the forest is.
 *   3. One thread builds. Others may read while it does not.
 *   4. Any function that takes a forest which is not const may give up. What had been finished by then stays
 *      in the tables, so doing the same again resumes the work. */
#ifndef QS_EXPLORER_SETS_DIAGRAM_H
#define QS_EXPLORER_SETS_DIAGRAM_H

#include "explorer/sets/table.h"
#include "explorer/support/count.h"

typedef uint32_t qs_mdd;
enum { QS_EMPTY_SET = 0, QS_END = 1 }; /* The second has only the sequence of no values. */

typedef struct qs_edge {
    uint32_t value;
    qs_mdd child;
} qs_edge;

/* An edge that waits to go into the node of its group. */
typedef struct qs_loose_edge {
    uint64_t group_and_value;
    qs_mdd child;
} qs_loose_edge;

typedef struct qs_forest {
    qs_thread *thread;
    /* A node's number is the place of its first edge. Before that lie its size, and then its width. */
    qs_edge *edges;
    size_t used, paid, capacity;
    uint64_t *index; /* of nodes by their edges: half of a hash, and then a number */
    size_t nodes;
    unsigned index_bits;
    qs_table results;
    qs_buffer sorted, loose; /* stacks of qs_edge and of qs_loose_edge, for the nodes that are being made */

    /* Work is counted in edges. It is the same in every run, unlike time. */
    uint64_t work, next_look;
    void (*look)(void *context); /* is called once `work` passes `next_look`, and may give up */
    void *context;
} qs_forest;

void qs_forest_init(qs_forest *forest, qs_thread *thread, void (*look)(void *context), void *context);
void qs_forest_free(qs_forest *forest, qs_budget *budget);

static inline void qs_spend(qs_forest *forest, uint64_t work)
{
    if ((forest->work += work) > forest->next_look)
        forest->look(forest->context);
}

static inline uint32_t qs_width(const qs_forest *forest, qs_mdd node)
{
    return node > QS_END ? forest->edges[node - 1].value : 0;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `edge` is a new name. */
#define QS_EACH_EDGE(edge, forest, node)                                                                     \
    for (const qs_edge *edge = (forest)->edges + (node), *edge##_end = edge + qs_width(forest, node);        \
         edge < edge##_end; edge++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* NULL if the node has none for that value. */
const qs_edge *qs_edge_for(const qs_forest *forest, qs_mdd node, uint32_t value);

static inline qs_mdd qs_subdiagram(const qs_forest *forest, qs_mdd node, uint32_t value)
{
    const qs_edge *edge = qs_edge_for(forest, node, value);
    return edge ? edge->child : QS_EMPTY_SET;
}

/* To make a node, note `forest->sorted.count` as `first`, add edges by rising value, and finish it. An edge
 * to the empty set is left out. */
static inline void qs_add_edge(qs_forest *forest, uint32_t value, qs_mdd child)
{
    if (child)
        QS_ARRAY_ADD(forest->thread, &forest->sorted, qs_edge, ((qs_edge){value, child}));
}

qs_mdd qs_finish_node(qs_forest *forest, size_t first);

/* Likewise from `forest->loose.count`, but in any order. Edges of one value are joined. */
static inline void qs_add_loose_edge(qs_forest *forest, uint32_t group, uint32_t value, qs_mdd child)
{
    if (child)
        QS_ARRAY_ADD(forest->thread, &forest->loose, qs_loose_edge,
                     ((qs_loose_edge){qs_pair(group, value), child}));
}

/* Gives a node with an edge from each group's number to that group's node. */
qs_mdd qs_finish_groups(qs_forest *forest, size_t first);
/* For edges that are all in the group 0. */
qs_mdd qs_finish_loose_node(qs_forest *forest, size_t first);

qs_mdd qs_union(qs_forest *forest, qs_mdd left, qs_mdd right);
qs_mdd qs_intersection(qs_forest *forest, qs_mdd left, qs_mdd right);
qs_mdd qs_difference(qs_forest *forest, qs_mdd left, qs_mdd right);
qs_mdd qs_singleton(qs_forest *forest, const uint32_t *values, size_t length);

/* How many sequences it has. Once this has been asked of a node, qs_known_size may be of any below it. */
qs_count128 qs_mdd_size(qs_forest *forest, qs_mdd node);
qs_count128 qs_known_size(const qs_forest *forest, qs_mdd node);

bool qs_mdd_has(const qs_forest *forest, qs_mdd node, const uint32_t *values);
/* Writes the first sequence of a set that is not empty. */
void qs_first_member(const qs_forest *forest, qs_mdd node, uint32_t *values);

#endif
