#include "runtime/scheduling/backpressure.h"
#include "runtime/scheduling/post.h"

/* A receiver stays alive while an actor waits for it, since that actor holds it and cannot collect its heap.
 */
static bool starts_to_wait(qs_rt_runtime *runtime, qs_rt_actor *self, qs_rt_actor *receiver)
{
    pthread_mutex_lock(&runtime->backpressure_lock);
    const qs_rt_actor *last = receiver;
    while (last->is_waiting)
        last = last->waits_for;
    const bool waits = last != self;
    if (waits) {
        self->is_waiting = true;
        self->waits_for = receiver;
    }
    pthread_mutex_unlock(&runtime->backpressure_lock);
    return waits;
}

bool qs_rt_wait_for_receiver(qs_rt_context *host)
{
    qs_rt_actor *self = host->self, *receiver = host->pressed_by;
    host->pressed_by = NULL;
    /* The service waits for no one, so it is on no cycle. */
    if (receiver != host->runtime->service && !starts_to_wait(host->runtime, self, receiver))
        return false;
    host->tally.waits++;
    qs_rt_post_tag(host, receiver, QS_RT_RESUME, self);
    return true;
}

void qs_rt_resume(qs_rt_context *host, qs_rt_actor *waiter)
{
    pthread_mutex_lock(&host->runtime->backpressure_lock);
    waiter->is_waiting = false;
    pthread_mutex_unlock(&host->runtime->backpressure_lock);
    qs_rt_schedule_last(host, waiter);
}
