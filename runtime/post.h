/* Getting nodes into mailboxes, in the order in which they were sent, and backpressure. */
#ifndef QS_RUNTIME_POST_H
#define QS_RUNTIME_POST_H

#include "runtime/scheduler.h"

_Noreturn void qs_rt_fail_posting(qs_rt_context *host, const qs_rt_actor *to);

static inline void qs_rt_deliver(qs_rt_context *host, qs_rt_actor *to, qs_rt_node *node)
{
    const qs_rt_posting posting = qs_rt_mailbox_post(to, node);
    if (posting == QS_RT_WOKEN)
        qs_rt_schedule_next(host, to);
    else if (QS_RT_UNLIKELY(posting == QS_RT_TOO_LATE))
        qs_rt_fail_posting(host, to);
}

/* The same in a checked run, which may hold the node back. */
void qs_rt_deliver_checked(qs_rt_context *host, qs_rt_actor *to, qs_rt_node *node);
void qs_rt_deliver_held(qs_rt_context *host);

void qs_rt_deliver_burst(qs_rt_context *host);

/* Comes before any other post, so that nothing overtakes the pack. */
static inline void qs_rt_end_burst(qs_rt_context *host)
{
    if (QS_RT_UNLIKELY(host->burst))
        qs_rt_deliver_burst(host);
    host->burst_to = NULL;
}

/* One of the scheduler's own nodes. */
void qs_rt_post_tag(qs_rt_context *host, qs_rt_actor *to, qs_rt_tag tag, qs_rt_actor *waiter);

static inline void qs_rt_feel_pressure(qs_rt_context *host, qs_rt_actor *receiver)
{
    if (QS_RT_UNLIKELY(atomic_load_explicit(&receiver->is_overloaded, memory_order_relaxed)))
        host->pressed_by = receiver;
}

static inline void qs_rt_set_overloaded(qs_rt_actor *actor, bool is_overloaded)
{
    if (atomic_load_explicit(&actor->is_overloaded, memory_order_relaxed) != is_overloaded)
        atomic_store_explicit(&actor->is_overloaded, is_overloaded, memory_order_relaxed);
}

/* Between behaviours, before any GC: passes the current actor to `pressed_by`, which schedules it again once
 * it has caught up. False if the caller still holds the actor. */
bool qs_rt_wait_for_receiver(qs_rt_context *host);
void qs_rt_resume(qs_rt_context *host, qs_rt_actor *receiver, qs_rt_actor *waiter);

#endif
