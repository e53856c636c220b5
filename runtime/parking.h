/* Putting threads to sleep, waking them, stopping the world, and ending a run. */
#ifndef QS_RUNTIME_PARKING_H
#define QS_RUNTIME_PARKING_H

#include "runtime/core.h"

void qs_rt_parking_open(qs_rt_parking *parking);
void qs_rt_parking_close(qs_rt_parking *parking);

void qs_rt_wake_one(qs_rt_parking *parking);

/* Call after publishing work. */
static inline void qs_rt_announce(qs_rt_parking *parking)
{
    if (QS_RT_UNLIKELY(atomic_load(&parking->sleepers)) && !atomic_load(&parking->searchers))
        qs_rt_wake_one(parking);
}

/* The same for a queue's `next`, which its own thread will most likely take at once. */
static inline void qs_rt_announce_next(qs_rt_parking *parking)
{
    if (QS_RT_UNLIKELY(atomic_load(&parking->sleepers)) && !atomic_load(&parking->watchers))
        qs_rt_announce(parking);
}

/* For a searcher that found nothing, and that is a searcher again on return. True if every other thread is
 * asleep and nothing can wake them: the caller then makes work, or ends the run. */
bool qs_rt_park(qs_rt_runtime *runtime);

/* `error` is NULL for success. */
void qs_rt_end(qs_rt_runtime *runtime, const qs_error *error);

/* If it returns true, no other thread is in a turn, or starts one until qs_rt_restart_world. */
bool qs_rt_stop_world(qs_rt_runtime *runtime);
void qs_rt_restart_world(qs_rt_runtime *runtime);
/* Between turns, when the phase is QS_RT_HALTING. */
void qs_rt_halt(qs_rt_runtime *runtime);

#endif
