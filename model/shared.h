/* Reaching the shared state, which a rule gets only when it asks. */
#ifndef QS_MODEL_SHARED_H
#define QS_MODEL_SHARED_H

#include "model/firing.h"

/* A rule gets its own copy, and a property gets the world's. The protocol has shared state. */
void *qs_shared_state(qs_host *host) __attribute__((returns_nonnull));

#endif
