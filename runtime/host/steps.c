#include "runtime/host/steps.h"
#include "model/protocol.h"
#include "runtime/actors/lifetime.h"
#include "runtime/core/map.h"

bool qs_rt_rule_takes(const qs_rt_context *host, int rule)
{
    return host->collector->protocol->rules[rule].flags & QS_TAKES;
}

_Noreturn void qs_rt_fail_step(qs_rt_context *host, int rule)
{
    qs_rt_fail(host, QS_BAD_INPUT, "%s breaks a rule: it cannot %s, because %s",
               qs_rt_describe(host, host->self).text, host->collector->protocol->rules[rule].name,
               host->refusal);
}

_Noreturn void qs_rt_fail_collection(qs_rt_context *host, const qs_rt_actor *actor)
{
    qs_rt_fail(host, QS_INTERNAL, "use after free: %s was collected while it had mail",
               qs_rt_describe(host, actor).text);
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
