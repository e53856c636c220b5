/* The search's test of itself and of the protocol's declarations, run on a sample of the states. */
#ifndef QS_EXPLORER_CROSSCHECK_H
#define QS_EXPLORER_CROSSCHECK_H

#include "explorer/worker.h"

/* Gives up unless the caches, views and reductions say of this state what the reference semantics says. */
void qs_cross_check(qs_worker *worker, qs_key key, bool is_thorough);

#endif
