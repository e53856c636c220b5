/* Putting runnable actors in queues, and taking them out. */
#ifndef QS_RUNTIME_SCHEDULING_QUEUES_H
#define QS_RUNTIME_SCHEDULING_QUEUES_H

#include "runtime/scheduling/parking.h"

enum { QS_RT_MOST_NEXT_IN_A_ROW = 128 }; /* after which the ring has a turn */

/* Each of these takes over an actor that the caller holds. */

void qs_rt_schedule_last(qs_rt_context *host, qs_rt_actor *actor);
/* For one that was to run next. */
void qs_rt_schedule_displaced(qs_rt_context *host, qs_rt_actor *actor);
void qs_rt_schedule_from_outside(qs_rt_runtime *runtime, qs_rt_actor *actor);

static inline void qs_rt_schedule_next(qs_rt_context *host, qs_rt_actor *actor)
{
    qs_rt_actor *displaced = atomic_exchange(&host->queue->next, actor);
    if (displaced)
        qs_rt_schedule_displaced(host, displaced);
    else
        qs_rt_announce_next(&host->runtime->parking);
}

/* For an actor whose turn is over, and that has mail. */
void qs_rt_schedule_again(qs_rt_context *host, qs_rt_actor *actor);

/* For an actor that goes on spawning while many others have yet to run. */
void qs_rt_schedule_after_fresh(qs_rt_context *host, qs_rt_actor *actor);

static inline bool qs_rt_has_many_fresh(const qs_rt_runtime *runtime)
{
    enum { MANY = 4096 };
    return atomic_load_explicit(&runtime->overflow.count, memory_order_relaxed) +
               atomic_load_explicit(&runtime->fresh.count, memory_order_relaxed) +
               atomic_load_explicit(&runtime->overdue.count, memory_order_relaxed) >
           MANY;
}

/* For an actor that has waited, and goes behind all that have been put off before. */
void qs_rt_schedule_in_order(qs_rt_context *host, qs_rt_actor *actor);
/* Moves some actors from the overflow to the ring, in order. The service goes before them all. */
void qs_rt_admit_overflow(qs_rt_context *host);

/* Each of the rest gives the caller an actor, or NULL, and may put others in its ring. */

static inline qs_rt_actor *qs_rt_take_own(qs_rt_context *host)
{
    qs_rt_actor *actor = host->next_streak++ < QS_RT_MOST_NEXT_IN_A_ROW ? qs_rt_take_next(host->queue) : NULL;
    if (actor)
        return actor;
    host->next_streak = 0;
    host->owes_ring_a_turn = false;
    return qs_rt_ring_take(host->queue, &actor, 1) ? actor : qs_rt_take_next(host->queue);
}

static inline bool qs_rt_has_urgent(const qs_rt_runtime *runtime)
{
    return atomic_load_explicit(&runtime->urgent.count, memory_order_relaxed) != 0;
}

qs_rt_actor *qs_rt_take_urgent(qs_rt_context *host);
qs_rt_actor *qs_rt_take_overflow(qs_rt_context *host);
qs_rt_actor *qs_rt_take_fresh(qs_rt_context *host, size_t most);
qs_rt_actor *qs_rt_take_overdue(qs_rt_context *host, size_t most);
/* Takes half of another thread's ring. */
qs_rt_actor *qs_rt_steal(qs_rt_context *host, qs_rt_run_queue *victim);

/* For a perturbed run: lets the other threads get well ahead. */
void qs_rt_stall(qs_rt_context *host);

#endif
