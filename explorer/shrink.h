/* Making a failing run shorter. */
#ifndef QS_EXPLORER_SHRINK_H
#define QS_EXPLORER_SHRINK_H

#include "model/step.h"

/* Replaces `path` with one that is no longer, and at whose end, and no sooner, the property is false. It
 * stops improving the path after `effort` steps have been tried. */
bool qs_shrink(const qs_model *model, const qs_world *from, int property, size_t effort, qs_steps *path,
               qs_error *error);

#endif
