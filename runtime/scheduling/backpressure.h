/* A sender that finds a mailbox full waits, once its behaviour has ended, until the receiver takes that mail.
 * Its own mailbox fills meanwhile, so the pressure passes back through relays. */
#ifndef QS_RUNTIME_SCHEDULING_BACKPRESSURE_H
#define QS_RUNTIME_SCHEDULING_BACKPRESSURE_H

#include "runtime/core/core.h"

/* Short-lived actors may each send once, so that holding them back does nothing. Once many of them wait,
 * whoever spawns, or is new, waits for the same receiver. It asks for that by being `pressed_by` itself. */
static inline bool qs_rt_do_many_young_wait(qs_rt_context *host)
{
    enum { MANY = 1024, ODDS = 2 };
    const size_t count = atomic_load_explicit(&host->runtime->young_waiters, memory_order_relaxed);
    return QS_RT_UNLIKELY(count) && (count > MANY || qs_rt_chance(host, ODDS));
}

/* Between behaviours, before any GC: passes the current actor to `pressed_by`, which schedules it again.
 * False if that would close a cycle of waits, and the caller still holds the actor. */
bool qs_rt_wait_for_receiver(qs_rt_context *host);
void qs_rt_resume(qs_rt_context *host, qs_rt_actor *waiter);

#endif
