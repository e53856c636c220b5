/* "P leads to Q" under weak fairness. It fails if a state with P and not Q has a fair run from it in which Q
 * is never true. A run may stay in a state for ever, as in TLA+, if that is fair. */
#ifndef QS_EXPLORER_BREADTH_LIVENESS_H
#define QS_EXPLORER_BREADTH_LIVENESS_H

#include "explorer/breadth/paths.h"

/* Call it once a search with no reduction has found every state. The lasso starts at such a state, as near
 * the first as any, and is the same at any number of threads. */
bool qs_find_fair_cycle(qs_search *search, int property, qs_lasso *lasso, qs_stop *stopped_by,
                        qs_error *error);

#endif
