/* Making and freeing actors. */
#ifndef QS_RUNTIME_ACTORS_LIFETIME_H
#define QS_RUNTIME_ACTORS_LIFETIME_H

#include "runtime/core/core.h"

enum { QS_RT_LEAST_GC_AT = 64 };

/* A new actor is idle, and its state is zero. */
qs_rt_actor *qs_rt_new_actor(qs_rt_context *host, const qs_rt_actor_type *type)
    __attribute__((returns_nonnull));
/* Finalises an actor and its objects. */
void qs_rt_finalise_actor(qs_rt_context *host, qs_rt_actor *actor);
/* That, and frees it, for its holder. */
void qs_rt_destroy_actor(qs_rt_context *host, qs_rt_actor *actor);

#endif
