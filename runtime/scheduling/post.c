#include "runtime/scheduling/post.h"
#include "runtime/core/map.h"

_Noreturn void qs_rt_fail_posting(qs_rt_context *host, const qs_rt_actor *to)
{
    qs_rt_fail(host, QS_INTERNAL, "use after free: a message was sent to %s, which had been collected",
               qs_rt_describe(host, to).text);
}

void qs_rt_deliver_checked(qs_rt_context *host, qs_rt_actor *to, qs_rt_node *node, size_t load)
{
    if (qs_rt_strikes(host, QS_RT_DROP_MESSAGE))
        return;
    if (host->holds_back) {
        qs_rt_push(host, &host->held, (uintptr_t)to);
        qs_rt_push(host, &host->held, (uintptr_t)node);
        qs_rt_push(host, &host->held, load);
        return;
    }
    enum { YIELD_ODDS = 8, STALL_ODDS = 6, OVERLOAD_ODDS = 4 };
    const bool stalls = node->tag == QS_RT_APP && qs_rt_chance(host, STALL_ODDS);
    qs_rt_deliver(host, to, node, qs_rt_chance(host, OVERLOAD_ODDS) ? QS_RT_FULL_LOAD : load);
    if (stalls)
        qs_rt_stall(host);
    else if (qs_rt_chance(host, YIELD_ODDS))
        sched_yield();
}

void qs_rt_deliver_held(qs_rt_context *host)
{
    host->holds_back = false;
    for (size_t at = 0; at < host->held.count; at += QS_RT_WORDS_HELD)
        qs_rt_deliver_checked(host, qs_rt_address(host->held.items[at]),
                              qs_rt_address(host->held.items[at + 1]), host->held.items[at + 2]);
    host->held.count = 0;
}

qs_rt_node *qs_rt_new_tag(qs_rt_context *host, qs_rt_tag tag, qs_rt_actor *waiter)
{
    qs_rt_node *node = qs_rt_take(host, QS_RT_CACHE_LINE);
    *node = (qs_rt_node){.waiter = waiter, .bytes = QS_RT_CACHE_LINE, .tag = (uint8_t)tag};
    return node;
}

void qs_rt_post_tag(qs_rt_context *host, qs_rt_actor *to, qs_rt_tag tag)
{
    qs_rt_deliver(host, to, qs_rt_new_tag(host, tag, NULL), 0);
}
