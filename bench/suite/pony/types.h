/* The types of actors.h, on Pony's runtime. */
#ifndef QS_BENCH_SUITE_PONY_TYPES_H
#define QS_BENCH_SUITE_PONY_TYPES_H

#define PONY_WANT_ATOMIC_DEFS
#include <pony.h>

typedef pony_actor_t actor;
typedef pony_type_t actor_type;
typedef pony_ctx_t actor_context;
typedef pony_ctx_t actor_tracer;

#endif
