/* Which thread runs which actor, and when. */
#ifndef QS_RUNTIME_SCHEDULER_H
#define QS_RUNTIME_SCHEDULER_H

#include "runtime/parking.h"

/* Each of these takes over an actor that the caller holds. */

void qs_rt_schedule_last(qs_rt_context *host, qs_rt_actor *actor);
void qs_rt_schedule_from_outside(qs_rt_runtime *runtime, qs_rt_actor *actor);

static inline void qs_rt_schedule_next(qs_rt_context *host, qs_rt_actor *actor)
{
    qs_rt_actor *displaced = atomic_exchange(&host->queue.next, actor);
    if (displaced)
        qs_rt_schedule_last(host, displaced);
    else
        qs_rt_announce_next(&host->runtime->parking);
}

/* For a perturbed run: lets the other threads get well ahead. */
void qs_rt_stall(qs_rt_context *host);

/* Takes turns until the run ends. */
void qs_rt_work(qs_rt_context *host);

/* For the holder of an actor that has no mail, and has yet to block. */
static inline void qs_rt_let_doze(qs_rt_context *host, qs_rt_actor *actor)
{
    actor->is_stirred = actor->is_listed;
    if (actor->is_listed)
        return;
    actor->is_listed = true;
    host->dozing[host->doze_tail++ % QS_RT_DOZE_SLOTS] = actor;
}

#endif
