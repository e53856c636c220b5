/* A state's successors and its verdict, by whichever of three ways suits the search. */
#ifndef QS_EXPLORER_EXPAND_H
#define QS_EXPLORER_EXPAND_H

#include "explorer/worker.h"

typedef enum qs_wanted { QS_EVERY_STEP, QS_ENOUGH_STEPS, QS_HOUSEKEEPING_STEPS } qs_wanted;

/* Appends the successors to `worker->found`, tallies the steps, and returns QS_BIT of each property that the
 * state breaks. It judges nothing if only housekeeping is wanted. */
uint32_t qs_expand(qs_worker *worker, qs_key key, qs_wanted steps);

/* The successors by the reference semantics: slow, but it needs no locality, so it can keep history. True if
 * the world is quiet. */
bool qs_expand_world(qs_worker *worker, const qs_world *world, qs_wanted steps);

/* The key that stands for a world in this search. */
qs_key qs_key_of(qs_worker *worker, const qs_world *world);

/* Replaces `worker->world` with the world after an enabled step. */
qs_outcome qs_step_copy(qs_worker *worker, const qs_world *world, const qs_step *step);

#endif
