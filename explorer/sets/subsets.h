/* The parts of a set that some properties must be evaluated on, or that are worth testing. */
#ifndef QS_EXPLORER_SETS_SUBSETS_H
#define QS_EXPLORER_SETS_SUBSETS_H

#include "explorer/judge/judge.h"
#include "explorer/sets/relation.h"

/* Starts as {0}, but for the first two members. */
typedef struct qs_subsets {
    qs_relation *relation;
    const qs_judge *judge;
    qs_table resting, unscreened, needs_numbers, covered_nodes;
    qs_buffer covered_locals; /* of bool */
} qs_subsets;

void qs_subsets_free(qs_subsets *subsets, qs_budget *budget);

/* The states in which no process is sure to have housekeeping to do. All quiet states are among them. */
qs_mdd qs_resting_states(qs_subsets *subsets, qs_mdd set);
/* The states that the screen does not vouch for. */
qs_mdd qs_unscreened_states(qs_subsets *subsets, qs_mdd set);
/* A few states that have, between them, each local state of the set that no earlier call has given. */
qs_mdd qs_states_with_new_locals(qs_subsets *subsets, qs_mdd set);

#endif
