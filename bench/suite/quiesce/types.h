/* The types of actors.h, on our runtime. */
#ifndef QS_BENCH_SUITE_QUIESCE_TYPES_H
#define QS_BENCH_SUITE_QUIESCE_TYPES_H

#include "runtime/runtime.h"

typedef qs_rt_actor actor;
typedef qs_rt_actor_type actor_type;
typedef qs_rt_context actor_context;
typedef qs_rt_tracer actor_tracer;

#endif
