/* From a path of stored states to a run of steps with real names. */
#ifndef QS_EXPLORER_EXPAND_REALISE_H
#define QS_EXPLORER_EXPAND_REALISE_H

#include "explorer/expand/expander.h"

/* Appends to `run` the steps that lead from `*world`, for which `from` stands, to a world for which `to`
 * stands, and replaces `*world` with that. Beside one step of the graph they may include those that a
 * reduction merged into it or never tried. With `by_housekeeping`, only housekeeping steps are taken, and
 * with a `label`, only such a step. Under the mailbox reduction they may need qs_let_overtake. It gives up
 * with QS_INTERNAL if it finds none. */
void qs_realise_step(qs_expander *expander, qs_world **world, qs_key from, qs_key to, bool by_housekeeping,
                     const qs_label *label, qs_steps *run);

/* Appends the steps that take the messages which the world has and its stored state has dropped. Until then
 * the world is not quiet. */
void qs_realise_dropped_steps(qs_expander *expander, qs_world **world, qs_key state, qs_steps *run);

/* The first state for which `key` stands, which the caller frees. `run` gains any START that leads there. */
qs_world *qs_realise_first_state(qs_expander *expander, const qs_world *from, qs_key key, qs_steps *run);

/* Adds the keys of all the first states to the expander's successors. `from` may be NULL in both. */
void qs_add_first_states(qs_expander *expander, const qs_world *from);

#endif
