/* Steps forwards from a set, and back from a state, for any protocol. A history or a constraint depends on a
 * whole state, so with either, the states go through an expander one by one, and only their store is a set.
 */
#ifndef QS_EXPLORER_SETS_STEPPING_H
#define QS_EXPLORER_SETS_STEPPING_H

#include "explorer/expand/expander.h"
#include "explorer/sets/image.h"

/* Starts as {0}, but for the first three members. */
typedef struct qs_stepping {
    qs_images *images;
    qs_expander *expander; /* the one whose thread is the forest's */
    bool goes_state_by_state;
    qs_buffer sequences;
} qs_stepping;

void qs_stepping_free(qs_stepping *stepping, qs_budget *budget);

qs_key qs_key_of_sequence(const qs_stepping *stepping, const qs_sequence *state);
qs_sequence qs_sequence_of_key(const qs_stepping *stepping, qs_key key);

/* Takes the expander's successors away, as a set. */
qs_mdd qs_take_successors(qs_stepping *stepping);

/* Has the expander judge and expand each state, and returns the successors. It ends at the first violation,
 * which the expander then has. */
qs_mdd qs_expand_each_state(qs_stepping *stepping, qs_mdd set);

/* As qs_image and qs_find_predecessor, for states that have been expanded before. */
qs_mdd qs_successors_of_set(qs_stepping *stepping, qs_mdd set, qs_step_kind kind);
bool qs_predecessor_in(qs_stepping *stepping, qs_mdd within, const qs_sequence *state, qs_step_kind kind,
                       qs_sequence *found);

#endif
