/* Putting threads to sleep, waking them, and stopping the world. */
#ifndef QS_RUNTIME_PARKING_H
#define QS_RUNTIME_PARKING_H

#include "runtime/core/core.h"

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

typedef enum qs_rt_waking {
    QS_RT_TO_SEARCH,
    QS_RT_TO_DO_CHORES,
    /* For these two, no thread had work, and nothing could make any. */
    QS_RT_TO_ROUSE,    /* the caller's dozing actors */
    QS_RT_TO_CONCLUDE, /* no actor dozes either */
} qs_rt_waking;

/* For a searcher that found nothing, and that is a searcher again on return. It sleeps for at most `seconds`,
 * unless that is 0. The run ends here once nothing is left, not even what `has_last_work` says. */
qs_rt_waking qs_rt_park(qs_rt_runtime *runtime, bool has_dozers, double seconds,
                        bool (*has_last_work)(const qs_rt_runtime *runtime));

/* If it returns true, no other thread is in a turn, or starts one until qs_rt_restart_world. */
bool qs_rt_stop_world(qs_rt_runtime *runtime);
void qs_rt_restart_world(qs_rt_runtime *runtime);
/* Between turns, when the phase is QS_RT_HALTING. */
void qs_rt_halt(qs_rt_runtime *runtime);

#endif
