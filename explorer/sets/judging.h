/* Deciding whether any state of a set breaks a property. A property is only ever evaluated on a state of the
 * set, so what fails there is a real violation.
 *   - One that has a view is evaluated on one state of each class. Each class is judged once in a search.
 *   - One that has several is evaluated on one state for each combination of digests.
 *   - Any other is evaluated on every state that the screen, or being quiet, does not rule out. */
#ifndef QS_EXPLORER_SETS_JUDGING_H
#define QS_EXPLORER_SETS_JUDGING_H

#include "explorer/sets/projection.h"
#include "explorer/sets/subsets.h"
#include "explorer/sets/visit.h"

typedef struct qs_judged_view {
    qs_projection projection;
    qs_mdd classes; /* those that have been judged */
    qs_mdd digests; /* the same, each labelled with the id of its digest, if a property needs that */
} qs_judged_view;

typedef struct qs_set_judge {
    qs_state_graph *graph;
    qs_visitors *visitors;
    qs_subsets subsets;
    qs_judged_view views[QS_MAX_VIEWS];
    qs_buffer labels;
    qs_table combinations, walked;
    uint32_t sampled_witnesses; /* the predicates of those that were looked for only in some states */
    atomic_bool met_quiet_state;
} qs_set_judge;

void qs_set_judge_init(qs_set_judge *judge, qs_state_graph *graph, qs_visitors *visitors,
                       qs_relation *relation);
void qs_set_judge_free(qs_set_judge *judge, qs_budget *budget);

/* The states in which no rule has refuted or reached the goal. No property can make sense of the others. */
qs_mdd qs_judgeable_states(qs_set_judge *judge, qs_mdd set);

/* These two return QS_GO_ON, or else a property that fails in the state `judge->visitors->last`. The first is
 * for the properties that are evaluated only on some states, and for `asserts`. */
int qs_judge_by_claims(qs_set_judge *judge, qs_mdd set);
int qs_judge_state_by_state(qs_set_judge *judge, qs_mdd judgeable, qs_count128 states_so_far);

/* For a visitor: notes the witnesses among these predicates that are true, and answers for the others. */
int qs_judge_visited(qs_expander *expander, const qs_world *world, uint32_t predicates);

#endif
