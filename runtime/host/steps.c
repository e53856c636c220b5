#include "runtime/host/steps.h"
#include "model/protocol.h"
#include "runtime/actors/lifetime.h"
#include "runtime/core/map.h"

int qs_rt_kind_taken_by(const qs_rt_context *host, int rule)
{
    const qs_rule *row = &host->runtime->protocol->rules[rule];
    return row->flags & QS_TAKES ? row->message : -1;
}

_Noreturn void qs_rt_fail_step(qs_rt_context *host, int rule)
{
    if (host->self->is_doomed)
        qs_rt_fail(host, QS_INTERNAL, "use after free: %s was collected while it was in use",
                   qs_rt_describe(host, host->self).text);
    qs_rt_fail(host, QS_BAD_INPUT, "%s breaks a rule: it cannot %s, because %s",
               qs_rt_describe(host, host->self).text, host->runtime->protocol->rules[rule].name,
               host->refusal);
}

_Noreturn void qs_rt_fail_collection(qs_rt_context *host, const qs_rt_actor *actor)
{
    qs_rt_fail(host, QS_INTERNAL, "use after free: %s was collected while it had mail",
               qs_rt_describe(host, actor).text);
}

_Noreturn void qs_rt_fail_taking(qs_rt_context *host, int kind, bool has_rule)
{
    if (host->self->is_doomed)
        qs_rt_fail_collection(host, host->self);
    qs_rt_fail(host, QS_BAD_INPUT,
               "%s cannot take its next message, %s, because %s. The runtime delivers each message in order, "
               "and sets none aside",
               qs_rt_describe(host, host->self).text, host->runtime->protocol->messages[kind].name,
               has_rule ? host->refusal : "it has no rule for that kind");
}

_Noreturn void qs_rt_fail_holding(qs_rt_context *host)
{
    qs_rt_fail(host, QS_BAD_INPUT, "%s breaks a rule: it holds an actor that it was not sent, or had let go",
               qs_rt_describe(host, host->self).text);
}

void qs_rt_bury_for_user(qs_rt_context *host)
{
    qs_stack *doomed = &host->doomed;
    for (size_t at = doomed->count; at-- > 0;) {
        if (doomed->items[at] != qs_rt_actor_ref(host->self))
            continue;
        if (host->receiver || host->actor_type)
            qs_rt_fail(host, QS_INTERNAL, "use after free: %s was collected while it was running",
                       qs_rt_describe(host, host->self).text);
        host->self->is_doomed = true;
        doomed->items[at] = doomed->items[--doomed->count];
    }
    qs_rt_bury_doomed(host);
}

void qs_rt_bury_doomed(qs_rt_context *host)
{
    enum { LOOK_AHEAD = 8 };
    for (qs_ref doomed; (doomed = qs_pop(&host->doomed)) != QS_NONE;) {
        qs_rt_actor *actor = qs_rt_address(doomed);
        if (host->doomed.count > LOOK_AHEAD)
            qs_rt_prefetch_actor(qs_rt_address(host->doomed.items[host->doomed.count - LOOK_AHEAD]));
        const qs_rt_node *top = qs_rt_mailbox_bury(actor);
        if (top == QS_RT_IDLE)
            qs_rt_destroy_actor(host, actor);
        else if (top == QS_RT_BURIED)
            qs_rt_fail(host, QS_INTERNAL, "use after free: %s was collected twice",
                       qs_rt_describe(host, actor).text);
        else if (top)
            qs_rt_fail_collection(host, actor);
        qs_rt_give_way(host);
    }
    if (host->doomed.bytes > QS_RT_LARGEST_POOLED)
        qs_rt_stack_clear(host, &host->doomed);
}

static bool is_of_protocol(const qs_rt_node *node)
{
    return node && node->tag <= QS_RT_SIGNAL;
}

void qs_rt_spoil_mail(qs_rt_context *host, qs_rt_actor *actor)
{
    qs_rt_node *first = actor->taken;
    if (!is_of_protocol(first) || actor->is_pinned)
        return;
    if (is_of_protocol(first->next) && qs_rt_strikes(host, QS_RT_REORDER)) {
        actor->taken = first->next;
        first->next = actor->taken->next;
        actor->taken->next = first;
    } else if (first->tag == QS_RT_BARE_APP && qs_rt_strikes(host, QS_RT_REPEAT_MESSAGE)) {
        first->next = memcpy(qs_rt_take(host, first->bytes), first, first->bytes);
    }
}

qs_set qs_rt_difference(qs_rt_context *host, const qs_set *left, const qs_set *right)
{
    qs_set difference = {0};
    QS_MEMBERS(member, left)
        if (!qs_rt_map_get(right, sizeof member, member))
            qs_rt_set_add(host, &difference, member);
    return difference;
}
