/* What the programs need of an actor runtime. With -DPONY it is Pony's, and otherwise it is ours. The calls
 * are inline so that neither runtime pays for this layer.
 *
 * Each runtime's folder defines `actor`, `actor_type`, `actor_context`, `actor_tracer`, and
 *
 *     ACTOR_TYPE(name, state_size, behaviour_function, trace_function);
 *
 * which defines a static `actor_type`. The trace function is NULL if the state holds no reference. */
#ifndef QS_BENCH_SUITE_ACTORS_H
#define QS_BENCH_SUITE_ACTORS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef PONY
#include "bench/suite/pony/types.h"
#else
#include "bench/suite/quiesce/types.h"
#endif

/* This is the only kind of object. It fills Pony's smallest size class exactly. */
typedef struct node {
#ifdef PONY
    const pony_type_t *type;
#endif
    struct node *left, *right;
    int64_t value;
} node;

/* Any of the references may be NULL. */
typedef struct actor_message {
    int id;
    int64_t value;
    actor *reply_to, *peer;
    node *graph;
} actor_message;

static inline actor *this_actor(const actor_context *context);
/* A new actor's state and a new node are all zeros. */
static inline actor *spawn(actor_context *context, const actor_type *type);
static inline node *new_node(actor_context *context);
/* A program that calls this must set `freezes_nodes`. */
static inline void freeze(actor_context *context, node *graph);
static inline void send_value(actor_context *context, actor *to, int id, int64_t value);
/* The sender gives the message's graph away, unless it is frozen. */
static inline void send_message(actor_context *context, actor *to, actor_message message);
/* Both ignore NULL. */
static inline void trace_actor(actor_tracer *tracer, const actor *held);
static inline void trace_node(actor_tracer *tracer, const node *held);

#ifdef PONY
#include "bench/suite/pony/calls.h"
#else
#include "bench/suite/quiesce/calls.h"
#endif

#endif
