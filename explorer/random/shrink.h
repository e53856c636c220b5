/* Making a failing run shorter. */
#ifndef QS_EXPLORER_RANDOM_SHRINK_H
#define QS_EXPLORER_RANDOM_SHRINK_H

#include "explorer/support/deadline.h"
#include "model/step.h"

/* Replaces `path` with one that is no longer, and at whose end, and no sooner, the property is false. It
 * stops improving the path after `effort` steps have been tried, soon after the deadline, or on an error. */
void qs_shrink(const qs_model *model, const qs_world *from, int property, size_t effort,
               const qs_deadline *deadline, qs_steps *path);

#endif
