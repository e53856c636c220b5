/* How often each rule fires from the states of a set, found without going through them. */
#ifndef QS_EXPLORER_SETS_TALLY_H
#define QS_EXPLORER_SETS_TALLY_H

#include "explorer/expand/expansion.h"
#include "explorer/sets/relation.h"

/* Starts as {0}, but for `relation`. It holds only scratch memory. */
typedef struct qs_step_counter {
    qs_relation *relation;
    qs_table places; /* of nodes in `nodes` */
    qs_buffer nodes, states_with_local, edges;
} qs_step_counter;

void qs_step_counter_free(qs_step_counter *counter, qs_budget *budget);

/* Adds the steps and their witnesses. The set's image has been found, so that its rows are known. */
void qs_count_steps(qs_step_counter *counter, qs_mdd set, qs_tally *tally);

#endif
