/* What the components of a state need of each other, for the properties that a spec's screen vouches for. */
#ifndef QS_EXPLORER_SCREEN_H
#define QS_EXPLORER_SCREEN_H

#include "explorer/vector.h"

/* Of the span's slots. The vector has the commons, whether or not the span does. */
qs_needs qs_needs_of(qs_worker *worker, const qs_vector *vector, qs_span span);

static inline qs_needs qs_needs_joined(qs_needs left, qs_needs right)
{
    return (qs_needs){left.wanted | right.wanted, left.lacking | right.lacking};
}

#endif
