/* A set of states as one view shows it. A view maps each local state by itself, so it maps a diagram level by
 * level. The sequences of the result are called classes: each stands for the states that look alike. */
#ifndef QS_EXPLORER_SETS_PROJECTION_H
#define QS_EXPLORER_SETS_PROJECTION_H

#include "explorer/judge/views.h"
#include "explorer/sets/locals.h"

/* Starts as {0}, but for the first four members. */
typedef struct qs_projection {
    qs_forest *forest;
    qs_locals *locals;
    const qs_views *views;
    unsigned view;
    qs_buffer shown; /* of qs_local: each local state as the view shows it, or 0 */
    qs_table projected, selected, first_ranks;
    qs_buffer ranks;  /* of uint64_t: for each edge of a node, how many sequences the earlier ones have */
    qs_buffer wanted; /* a stack of qs_mdd */
} qs_projection;

void qs_projection_free(qs_projection *projection, qs_budget *budget);

qs_mdd qs_project(qs_projection *projection, qs_mdd set);

/* For a local state of a set that has been projected. */
static inline qs_local qs_shown_local(const qs_projection *projection, qs_local local)
{
    return QS_ITEM(&projection->shown, qs_local, local);
}

/* One state of the set for each of these classes, all of which it has: the first of each, or the last. */
qs_mdd qs_representatives(qs_projection *projection, qs_mdd set, qs_mdd classes, bool are_last);

/* Numbers the classes from 0 in the diagram's order, for the next two. */
void qs_rank_classes(qs_projection *projection, qs_mdd classes);
/* The number of a state's class. Several threads may call it. */
uint64_t qs_rank_of_class(const qs_projection *projection, qs_mdd classes, const qs_sequence *state);
/* The same classes, but each sequence ends in its label and not in QS_END. No label is 0. Such diagrams may
 * be joined by qs_union if they have no class in common. */
qs_mdd qs_label_classes(qs_projection *projection, qs_mdd classes, const uint32_t *labels_by_rank);
/* The label of a state's class. */
uint32_t qs_label_of(const qs_projection *projection, qs_mdd labelled, const qs_sequence *state);

#endif
