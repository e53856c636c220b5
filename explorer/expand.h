/* A state's successors and its verdict, by whichever of three ways suits the search. */
#ifndef QS_EXPLORER_EXPAND_H
#define QS_EXPLORER_EXPAND_H

#include "explorer/worker.h"

/* Appends the successors to `worker->found`, tallies the steps, and returns QS_BIT of each property that the
 * state breaks. */
uint32_t qs_expand(qs_worker *worker, qs_key key);

/* Appends only the successors by housekeeping steps. */
void qs_expand_housekeeping(qs_worker *worker, qs_key key);

/* Gives up unless the caches and views say of this state what the reference semantics says. */
void qs_cross_check(qs_worker *worker, qs_key key);

/* The key that stands for a world in this search. */
qs_key qs_key_of(qs_worker *worker, const qs_world *world);

/* Replaces `worker->world` with the world after an enabled step. */
qs_outcome qs_step_copy(qs_worker *worker, const qs_world *world, const qs_step *step);

#endif
