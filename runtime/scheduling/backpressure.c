/* A receiver is not freed while an actor waits for it. The waiter holds it and cannot collect its heap, or
 * has a node in its mailbox. A collector that stops the world may free both, and resumes the waiter first. */
#include "runtime/scheduling/backpressure.h"
#include "runtime/scheduling/post.h"

/* Under the lock. */
static bool starts_to_wait(qs_rt_runtime *runtime, qs_rt_actor *self, qs_rt_actor *receiver)
{
    const qs_rt_actor *last = receiver;
    while (qs_rt_stands(last, QS_RT_WAITING))
        last = last->waits_for;
    if (last == self)
        return false;
    const bool is_young = !self->has_rested;
    atomic_fetch_or_explicit(&self->standing, (uint8_t)(QS_RT_WAITING | (is_young ? QS_RT_YOUNG : 0)),
                             memory_order_relaxed);
    self->waits_for = receiver;
    if (is_young) {
        runtime->young_waiters++;
        runtime->young_waiter = self;
    }
    return true;
}

/* The post comes under the lock. Until then, an actor that joins another's wait has nothing that keeps the
 * receiver. */
bool qs_rt_wait_for_receiver(qs_rt_context *host)
{
    qs_rt_runtime *runtime = host->runtime;
    qs_rt_actor *self = host->self, *receiver = host->pressed_by;
    host->pressed_by = NULL;
    qs_rt_node *node = qs_rt_new_tag(host, QS_RT_RESUME, self);
    pthread_mutex_lock(&runtime->backpressure_lock);
    if (receiver == self)
        receiver = runtime->young_waiter ? runtime->young_waiter->waits_for : self;
    /* The service waits for no one, so it is on no cycle. */
    const bool waits = receiver == runtime->service || starts_to_wait(runtime, self, receiver);
    const qs_rt_posting posting = waits ? qs_rt_mailbox_post(receiver, node, 0, true) : QS_RT_POSTED;
    pthread_mutex_unlock(&runtime->backpressure_lock);
    if (!waits)
        qs_rt_give(host, node, node->bytes);
    qs_rt_act_on_posting(host, receiver, posting);
    host->tally.waits += waits;
    return waits;
}

void qs_rt_resume(qs_rt_context *host, qs_rt_actor *waiter)
{
    qs_rt_runtime *runtime = host->runtime;
    pthread_mutex_lock(&runtime->backpressure_lock);
    if (atomic_fetch_and_explicit(&waiter->standing, QS_RT_HELD, memory_order_relaxed) & QS_RT_YOUNG)
        runtime->young_waiters--;
    if (runtime->young_waiter == waiter)
        runtime->young_waiter = NULL;
    pthread_mutex_unlock(&runtime->backpressure_lock);
    qs_rt_schedule_last(host, waiter);
}
