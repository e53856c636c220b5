/* Partial-order reduction. A step of the service is silent if it takes a message, changes only the service's
 * own state, and no view shows it. Nobody can tell when such a step was taken, so it waits until just before
 * a step that is not silent, and the states between are never stored. */
#ifndef QS_EXPLORER_DEFER_H
#define QS_EXPLORER_DEFER_H

#include "explorer/moves.h"

typedef struct qs_deferred {
    /* `before` is the state after the silent steps. The move is not yet made. */
    void (*on_move)(void *context, const qs_vector *before, const qs_vector_move *move);
    /* One or more silent steps lead here, and the service has no housekeeping left. May be NULL. */
    void (*on_rest)(void *context, const qs_vector *rest);
    void *context;
} qs_deferred;

/* Visits moves by the service's rules. Whatever state silent steps and then one other step lead to, silent
 * steps lead to it from one of those moves. False, with nothing visited, if this state does not lend itself
 * to that. */
bool qs_each_deferred_move(qs_worker *worker, const qs_vector *vector, const qs_deferred *visitor);

#endif
