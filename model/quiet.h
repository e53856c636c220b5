/* Whether a step changes anything. One that does not is no reason to say that the protocol has work left. */
#ifndef QS_MODEL_QUIET_H
#define QS_MODEL_QUIET_H

#include "model/step.h"

bool qs_same_commons(const qs_commons *left, const qs_commons *right);

/* The step is an enabled one of a protocol's rule. It is tried on copies, which are taken from the pool. */
bool qs_step_changes_nothing(const qs_world *world, const qs_step *step, qs_pool *pool);

#endif
