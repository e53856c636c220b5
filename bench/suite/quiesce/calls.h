/* The calls of actors.h, on our runtime. Only that header includes this one. */
#ifndef QS_BENCH_SUITE_QUIESCE_CALLS_H
#define QS_BENCH_SUITE_QUIESCE_CALLS_H

extern const qs_rt_object_type node_type;

static inline actor *this_actor(const actor_context *context)
{
    return qs_rt_self(context);
}

static inline actor *spawn(actor_context *context, const actor_type *type)
{
    return qs_rt_spawn(context, type, NULL);
}

static inline node *new_node(actor_context *context)
{
    return qs_rt_alloc(context, &node_type, 0);
}

static inline void freeze(actor_context *context, node *graph)
{
    qs_rt_freeze(context, graph);
}

static inline void send_value(actor_context *context, actor *to, int id, int64_t value)
{
    qs_rt_send_value(context, to, id, value);
}

static inline void send_message(actor_context *context, actor *to, actor_message message)
{
    qs_rt_send(context, to,
               &(qs_rt_message){.id = message.id,
                                .value = message.value,
                                .actors = (actor *const[]){message.reply_to, message.peer},
                                .actor_count = message.peer ? 2 : message.reply_to != NULL,
                                .objects = (void *const[]){message.graph},
                                .object_count = message.graph != NULL});
}

static inline void trace_actor(actor_tracer *tracer, const actor *held)
{
    qs_rt_trace_actor(tracer, held);
}

static inline void trace_node(actor_tracer *tracer, const node *held)
{
    qs_rt_trace_object(tracer, held);
}

static inline actor_message receive(const qs_rt_message *sent)
{
    return (actor_message){.id = sent->id,
                           .value = sent->value,
                           .reply_to = sent->actor_count > 0 ? sent->actors[0] : NULL,
                           .peer = sent->actor_count > 1 ? sent->actors[1] : NULL,
                           .graph = sent->object_count > 0 ? sent->objects[0] : NULL};
}

#define ACTOR_TYPE(type, state_size, behaviour_function, trace_function)                                     \
    static void type##_dispatch(actor_context *context, void *state, const qs_rt_message *sent)              \
    {                                                                                                        \
        const actor_message message = receive(sent);                                                         \
        behaviour_function(context, state, &message);                                                        \
    }                                                                                                        \
    static const actor_type type = {.name = #behaviour_function,                                             \
                                    .size = (state_size),                                                    \
                                    .behaviour = type##_dispatch,                                            \
                                    .trace = (trace_function)}

#endif
