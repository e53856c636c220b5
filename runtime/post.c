#include "runtime/post.h"
#include "runtime/map.h"

_Noreturn void qs_rt_fail_posting(qs_rt_context *host, const qs_rt_actor *to)
{
    qs_rt_fail(host, QS_INTERNAL, "use after free: a message was sent to %s, which had been collected",
               qs_rt_describe(host, to).text);
}

void qs_rt_deliver_checked(qs_rt_context *host, qs_rt_actor *to, qs_rt_node *node)
{
    if (qs_rt_strikes(host, QS_RT_DROP_MESSAGE))
        return;
    if (host->holds_back) {
        qs_rt_push(host, &host->held, (uintptr_t)to);
        qs_rt_push(host, &host->held, (uintptr_t)node);
        return;
    }
    enum { YIELD_ODDS = 8, STALL_ODDS = 6 };
    const bool stalls = node->tag == QS_RT_APP && qs_rt_chance(host, STALL_ODDS);
    qs_rt_deliver(host, to, node);
    if (stalls)
        qs_rt_stall(host);
    else if (qs_rt_chance(host, YIELD_ODDS))
        sched_yield();
}

void qs_rt_deliver_held(qs_rt_context *host)
{
    host->holds_back = false;
    for (size_t at = 0; at < host->held.count; at += 2)
        qs_rt_deliver_checked(host, qs_rt_address(host->held.items[at]),
                              qs_rt_address(host->held.items[at + 1]));
    host->held.count = 0;
}

void qs_rt_deliver_burst(qs_rt_context *host)
{
    qs_rt_node *burst = host->burst;
    host->burst = NULL;
    qs_rt_feel_pressure(host, host->burst_to);
    if (host->collector->is_checked)
        qs_rt_deliver_checked(host, host->burst_to, burst);
    else
        qs_rt_deliver(host, host->burst_to, burst);
}

static qs_rt_node *new_node(qs_rt_context *host, qs_rt_tag tag, qs_rt_actor *waiter)
{
    qs_rt_node *node = qs_rt_take(host, sizeof *node);
    *node = (qs_rt_node){.waiter = waiter, .bytes = sizeof *node, .tag = (uint8_t)tag};
    return node;
}

void qs_rt_post_tag(qs_rt_context *host, qs_rt_actor *to, qs_rt_tag tag, qs_rt_actor *waiter)
{
    qs_rt_deliver(host, to, new_node(host, tag, waiter));
}

/* Waiting cannot deadlock. Each actor of a cycle of waits made both writes and then both reads, all seq_cst,
 * so the last to write saw that its receiver waits and that it has a waiter itself, and did not wait. */
bool qs_rt_wait_for_receiver(qs_rt_context *host)
{
    qs_rt_actor *self = host->self, *receiver = host->pressed_by;
    host->pressed_by = NULL;
    if (receiver == self)
        return false;
    self->is_waiting = true;
    receiver->waiters++;
    if (receiver->is_waiting && self->waiters) {
        receiver->waiters--;
        self->is_waiting = false;
        return false;
    }
    host->tally.waits++;
    qs_rt_post_tag(host, receiver, QS_RT_RESUME, self);
    return true;
}

void qs_rt_resume(qs_rt_context *host, qs_rt_actor *receiver, qs_rt_actor *waiter)
{
    receiver->waiters--;
    waiter->is_waiting = false;
    qs_rt_schedule_last(host, waiter);
}
