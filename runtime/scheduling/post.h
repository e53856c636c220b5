/* Getting nodes into mailboxes, and waking their actors. */
#ifndef QS_RUNTIME_SCHEDULING_POST_H
#define QS_RUNTIME_SCHEDULING_POST_H

#include "runtime/scheduling/queues.h"

_Noreturn void qs_rt_fail_posting(qs_rt_context *host, const qs_rt_actor *to);

static inline void qs_rt_act_on_posting(qs_rt_context *host, qs_rt_actor *to, qs_rt_posting posting)
{
    if (posting == QS_RT_WOKEN)
        qs_rt_schedule_next(host, to);
    else if (QS_RT_UNLIKELY(posting == QS_RT_TOO_LATE))
        qs_rt_fail_posting(host, to);
}

/* Only a program's own messages hold their sender back, since only then does it surely hold the receiver. */
static inline void qs_rt_deliver(qs_rt_context *host, qs_rt_actor *to, qs_rt_node *node, size_t load)
{
    const bool is_app = node->tag < QS_RT_SIGNAL;
    const qs_rt_posting posting = qs_rt_mailbox_post(to, node, load, true);
    qs_rt_act_on_posting(host, to, posting);
    if (QS_RT_UNLIKELY(posting == QS_RT_OVERLOADED) && is_app && to != host->self)
        host->pressed_by = to;
}

/* The same in a checked run, which may hold the node back. */
void qs_rt_deliver_checked(qs_rt_context *host, qs_rt_actor *to, qs_rt_node *node, size_t load);
/* `host->held` has a receiver, a node and a load for each. */
enum { QS_RT_WORDS_HELD = 3 };
void qs_rt_deliver_held(qs_rt_context *host);

/* One of the scheduler's own nodes. */
qs_rt_node *qs_rt_new_tag(qs_rt_context *host, qs_rt_tag tag, qs_rt_actor *waiter);
void qs_rt_post_tag(qs_rt_context *host, qs_rt_actor *to, qs_rt_tag tag);

#endif
