/* The calls that a behaviour makes. */
#include "runtime/scheduling/packs.h"

qs_rt_actor *qs_rt_self(const qs_rt_context *context)
{
    return context->self;
}

void *qs_rt_user(const qs_rt_context *context)
{
    return context->runtime->options.user;
}

__attribute__((cold)) static _Noreturn void refuse(qs_rt_context *host, qs_cause cause, const char *what)
{
    qs_rt_fail(host, cause, "%s %s", qs_rt_describe(host, host->self).text, what);
}

qs_rt_actor *qs_rt_spawn(qs_rt_context *context, const qs_rt_actor_type *type, const void *initial)
{
    if (!type || !type->behaviour)
        refuse(context, QS_BAD_INPUT, "spawns an actor whose type has no behaviour");
    if (type->size > QS_RT_MOST_BYTES)
        refuse(context, QS_PAST_LIMIT, "spawns an actor of more than 1 GiB");
    context->initial = initial;
    qs_rt_actor *actor = context->collector->spawn(context, type);
    context->initial = NULL;
    context->tally.spawned++;
    return actor;
}

void qs_rt_send(qs_rt_context *context, qs_rt_actor *to, const qs_rt_message *message)
{
    if (!to)
        refuse(context, QS_BAD_INPUT, "sends to NULL");
    if (message->actor_count > QS_RT_MOST_REFERENCES || message->object_count > QS_RT_MOST_REFERENCES ||
        message->size > QS_RT_MOST_BYTES)
        refuse(context, QS_PAST_LIMIT, "sends more than 255 actors, 255 objects or 1 GiB in one message");
    if (message->object_count && !context->collector->shares_objects)
        qs_rt_fail(context, QS_BAD_INPUT,
                   "%s sends an object, but %s cannot share objects between actors; use orca-mac",
                   qs_rt_describe(context, context->self).text, context->runtime->gc_name);
    context->collector->send(context, to, message);
}

void qs_rt_send_value(qs_rt_context *context, qs_rt_actor *to, int id, int64_t value)
{
    if (!to)
        refuse(context, QS_BAD_INPUT, "sends to NULL");
    context->collector->send_value(context, to, id, value);
}

void qs_rt_flush(qs_rt_context *context)
{
    qs_rt_end_burst(context);
}

void *qs_rt_alloc(qs_rt_context *context, const qs_rt_object_type *type, size_t extra)
{
    if (!type)
        refuse(context, QS_BAD_INPUT, "allocates an object with no type");
    if (extra > QS_RT_MOST_BYTES || type->size > QS_RT_MOST_BYTES - extra)
        refuse(context, QS_PAST_LIMIT, "allocates an object of more than 1 GiB");
    return context->collector->alloc(context, type, type->size + extra);
}

void qs_rt_freeze(qs_rt_context *context, void *object)
{
    if (object && context->collector->freeze)
        context->collector->freeze(context, object);
}
