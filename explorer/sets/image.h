/* One step from every state of a set at once, and one step back from a single state. */
#ifndef QS_EXPLORER_SETS_IMAGE_H
#define QS_EXPLORER_SETS_IMAGE_H

#include "explorer/sets/relation.h"

typedef enum qs_step_kind {
    QS_ALL_STEPS,
    QS_WORK_STEPS,   /* those of housekeeping that may change something */
    QS_UPWARD_STEPS, /* those that edit a level above the node, or the context */
    QS_STEP_KINDS,
} qs_step_kind;

/* Which transitions are taken: those of one kind that have one guard, in one context. */
typedef struct qs_scope {
    qs_local context;
    qs_chain guard;
    qs_step_kind kind;
} qs_scope;

typedef struct qs_images {
    qs_relation *relation;
    qs_table results[QS_STEP_KINDS];
} qs_images;

void qs_images_free(qs_images *images, qs_budget *budget);

/* The steps of the processes at the node's level and below. The result is a node whose values are chains:
 * each is what some of the steps have yet to do to the levels above, and leads to what they make of the node.
 */
qs_mdd qs_steps_below(qs_images *images, const qs_scope *scope, unsigned level, qs_mdd node);

/* Adds loose edges from contexts to what the steps make of a node of level 1. Those that have no guard are of
 * the first kind, and the others of the second. */
void qs_add_image_in(qs_images *images, qs_local context, qs_mdd node, qs_step_kind unguarded,
                     qs_step_kind guarded);

/* The successors of a set of whole states. */
qs_mdd qs_image(qs_images *images, qs_mdd set, qs_step_kind kind);

/* Finds another state of `within` that has a step of that kind to this one. It knows only the rows that have
 * been learnt. */
bool qs_find_predecessor(qs_relation *relation, qs_mdd within, const qs_sequence *state, qs_step_kind kind,
                         qs_sequence *found);

#endif
