/* A sender that finds a mailbox full waits, once its behaviour has ended, until the receiver takes that mail.
 * Its own mailbox fills meanwhile, so the pressure passes back through relays. */
#ifndef QS_RUNTIME_SCHEDULING_BACKPRESSURE_H
#define QS_RUNTIME_SCHEDULING_BACKPRESSURE_H

#include "runtime/core/core.h"

/* Between behaviours, before any GC: passes the current actor to `pressed_by`, which schedules it again.
 * False if that would close a cycle of waits, and the caller still holds the actor. */
bool qs_rt_wait_for_receiver(qs_rt_context *host);
void qs_rt_resume(qs_rt_context *host, qs_rt_actor *waiter);

#endif
