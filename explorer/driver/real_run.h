/* Whether a finding is true of the exact model, by the plain semantics alone. */
#ifndef QS_EXPLORER_DRIVER_REAL_RUN_H
#define QS_EXPLORER_DRIVER_REAL_RUN_H

#include "explorer/expand/result.h"

/* Whether the model can take the finding's steps, and then breaks its property. Of a failure of the
 * protocol's code, only the steps are tried. `from` may be NULL. */
bool qs_is_real(const qs_model *model, const qs_world *from, const qs_finding *finding);

/* The finding's steps may let the service take a message ahead of its turn, as the mailbox reduction does.
 * This looks for another order of the same steps that needs no such thing, and is real. If it finds one, the
 * finding takes it. */
bool qs_make_real(const qs_model *model, const qs_world *from, qs_finding *finding);

/* The world after the first `count` steps; NULL if one is not enabled, or on an error. */
qs_world *qs_world_after(const qs_model *model, const qs_world *from, const qs_steps *path, size_t count,
                         bool may_overtake);

#endif
