/* Reaching the shared state, which a rule gets only when it asks. */
#ifndef QS_MODEL_SHARED_H
#define QS_MODEL_SHARED_H

#include "model/defined.h"
#include "model/firing.h"

/* Fills `shared_shape`: the protocol's own members, and then those of a qs_cluster if it has nodes. */
void qs_describe_shared_state(qs_defined *made);

/* A rule gets its own copy, and a property gets the world's. The protocol has shared state. */
void *qs_shared_state(qs_host *host) __attribute__((returns_nonnull));

#endif
