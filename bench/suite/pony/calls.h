/* The calls of actors.h, made as Pony's compiler makes them. Only that header includes this one. */
#ifndef QS_BENCH_SUITE_PONY_CALLS_H
#define QS_BENCH_SUITE_PONY_CALLS_H

#include <actor/actor.h>
#include <mem/pool.h>
#include <sched/scheduler.h>

extern const pony_type_t node_type;
/* Pony knows from a reference's type whether it is immutable, so this is fixed for a whole program. */
extern int node_mutability;

/* A message without references is smaller, and is not traced. A bit of its id tells the two kinds apart. */
enum { HAS_REFERENCES = 256 };

typedef struct value_envelope {
    pony_msg_t header;
    int64_t value;
} value_envelope;

typedef struct reference_envelope {
    pony_msg_t header;
    int64_t value;
    actor *reply_to, *peer;
    node *graph;
} reference_envelope;

static inline actor *this_actor(const actor_context *context)
{
    return context->current;
}

static inline actor *spawn(actor_context *context, const actor_type *type)
{
    return pony_create(context, type, false);
}

static inline node *new_node(actor_context *context)
{
    _Static_assert(sizeof(node) <= HEAP_MIN, "A node must fit the smallest size class.");
    node *fresh = pony_alloc_small(context, 0);
    *fresh = (node){.type = &node_type};
    return fresh;
}

static inline void freeze(actor_context *context, node *graph)
{
    (void)context;
    (void)graph;
}

static inline void trace_actor(actor_tracer *tracer, const actor *held)
{
    if (held)
        pony_traceknown(tracer, (void *)held, held->type, PONY_TRACE_OPAQUE);
}

static inline void trace_node(actor_tracer *tracer, const node *held)
{
    if (held)
        pony_traceknown(tracer, (void *)held, &node_type, node_mutability);
}

static inline void trace_envelope(actor_tracer *tracer, const reference_envelope *envelope)
{
    trace_actor(tracer, envelope->reply_to);
    trace_actor(tracer, envelope->peer);
    trace_node(tracer, envelope->graph);
}

static inline void send_value(actor_context *context, actor *to, int id, int64_t value)
{
    value_envelope *envelope = (value_envelope *)pony_alloc_msg(POOL_INDEX(sizeof *envelope), (uint32_t)id);
    envelope->value = value;
    pony_sendv(context, to, &envelope->header, &envelope->header, true);
}

static inline void send_message(actor_context *context, actor *to, actor_message message)
{
    reference_envelope *envelope = (reference_envelope *)pony_alloc_msg(
        POOL_INDEX(sizeof *envelope), (uint32_t)message.id | HAS_REFERENCES);
    envelope->value = message.value;
    envelope->reply_to = message.reply_to;
    envelope->peer = message.peer;
    envelope->graph = message.graph;
    pony_gc_send(context, to);
    trace_envelope(context, envelope);
    pony_send_done(context);
    pony_sendv(context, to, &envelope->header, &envelope->header, true);
}

static inline actor_message receive(actor_context *context, const pony_msg_t *header)
{
    if (!(header->id & HAS_REFERENCES))
        return (actor_message){.id = (int)header->id, .value = ((const value_envelope *)header)->value};
    const reference_envelope *envelope = (const reference_envelope *)header;
    pony_gc_recv(context);
    trace_envelope(context, envelope);
    pony_recv_done(context);
    return (actor_message){.id = (int)header->id & ~HAS_REFERENCES,
                           .value = envelope->value,
                           .reply_to = envelope->reply_to,
                           .peer = envelope->peer,
                           .graph = envelope->graph};
}

static inline void *state_of(void *owner)
{
    return (char *)owner + sizeof(pony_actor_pad_t);
}

#define ACTOR_TYPE(type, state_size, behaviour_function, trace_function)                                     \
    static void type##_dispatch(actor_context *context, actor *receiver, pony_msg_t *header)                 \
    {                                                                                                        \
        const actor_message message = receive(context, header);                                              \
        behaviour_function(context, state_of(receiver), &message);                                           \
    }                                                                                                        \
    static void type##_trace(actor_tracer *tracer, void *owner)                                              \
    {                                                                                                        \
        void (*const trace)(actor_tracer *, const void *) = (trace_function);                                \
        if (trace)                                                                                           \
            trace(tracer, state_of(owner));                                                                  \
    }                                                                                                        \
    static const actor_type type = {.id = 1,                                                                 \
                                    .size = sizeof(pony_actor_pad_t) + (state_size),                         \
                                    .trace = type##_trace,                                                   \
                                    .dispatch = type##_dispatch,                                             \
                                    .event_notify = UINT32_MAX,                                              \
                                    .might_reference_actor = true}

#endif
