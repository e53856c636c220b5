/* What the components of a state need of each other, by the spec's screen. If nothing that one wants is
 * lacking in another, the screened properties hold, and are not evaluated. */
#ifndef QS_EXPLORER_JUDGE_SCREEN_H
#define QS_EXPLORER_JUDGE_SCREEN_H

#include "explorer/state/vector.h"

/* Of what one slot holds, and of all the slots of one part. `known` remembers the needs of each component. */
qs_needs qs_needs_of(qs_cache *known, qs_thread *thread, qs_id component, qs_id commons);
qs_needs qs_needs_of_part(qs_cache *known, qs_thread *thread, unsigned part, uint32_t number, qs_id commons);

static inline qs_needs qs_needs_joined(qs_needs left, qs_needs right)
{
    return (qs_needs){left.wanted | right.wanted, left.lacking | right.lacking};
}

#endif
