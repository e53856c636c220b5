/* Making, tracing and freeing actors and objects. */
#ifndef QS_RUNTIME_HEAP_H
#define QS_RUNTIME_HEAP_H

#include "runtime/map.h"

/* A new actor is idle, and its state is zero. */
qs_rt_actor *qs_rt_new_actor(qs_rt_context *host, const qs_rt_actor_type *type)
    __attribute__((returns_nonnull));
/* Finalises an actor and its objects. */
void qs_rt_finalise_actor(qs_rt_context *host, qs_rt_actor *actor);
/* That, and frees it, for its holder. */
void qs_rt_destroy_actor(qs_rt_context *host, qs_rt_actor *actor);

qs_rt_object *qs_rt_new_object(qs_rt_context *host, const qs_rt_object_type *type, size_t bytes)
    __attribute__((returns_nonnull));
/* Finalises and frees the actor's objects that have `is_freed`. */
void qs_rt_sweep(qs_rt_context *host, qs_rt_actor *actor);

/* Each pushes what the program's trace function names. */
void qs_rt_push_state(qs_rt_context *host, qs_stack *stack, const qs_rt_actor *actor);
void qs_rt_push_fields(qs_rt_context *host, qs_stack *stack, const qs_rt_object *object);

/* What the state names directly, but for the actor itself. */
qs_set qs_rt_roots(qs_rt_context *host, const qs_rt_actor *actor);
/* For collectors that share no objects: frees those that the state does not reach, and returns the other
 * actors that it does reach. */
qs_set qs_rt_collect_private_heap(qs_rt_context *host, qs_rt_actor *actor);

static inline bool qs_rt_is_freed(const qs_rt_object *object)
{
    return atomic_load_explicit(&object->is_freed, memory_order_relaxed);
}

static inline void qs_rt_condemn(qs_rt_object *object)
{
    atomic_store_explicit(&object->is_freed, true, memory_order_relaxed);
}

/* Ends a checked run if the object has been freed. */
void qs_rt_require_live(qs_rt_context *host, const qs_rt_object *object);

#endif
