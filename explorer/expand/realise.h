/* From a path of stored states to a run of steps with real names. */
#ifndef QS_EXPLORER_EXPAND_REALISE_H
#define QS_EXPLORER_EXPAND_REALISE_H

#include "explorer/expand/expander.h"

/* Appends to `run` the steps that lead from `*world`, for which `from` stands, to a world for which `to`
 * stands, and replaces `*world` with that. Beside one step of the graph they may include those that a
 * reduction merged into it or never tried. With `by_housekeeping`, only housekeeping steps are taken. Under
 * the mailbox reduction they may need qs_let_overtake. It gives up with QS_INTERNAL if it finds none. */
void qs_realise_step(qs_expander *expander, qs_world **world, qs_key from, qs_key to, bool by_housekeeping,
                     qs_steps *run);

#endif
