/* 1. A thread is working, searching or asleep. A watcher is a sleeper that wakes soon, to search again.
 * 2. No work is stranded. Whoever publishes work then reads the counts here; a thread that gives up searching
 *    changes the counts and then reads every queue. All of that is seq_cst, so one of the two sees the other.
 *    The last searcher to find work wakes a sleeper, since publishers that saw it searching did not.
 * 3. A waker moves one thread from `sleepers` to `searchers`, and leaves a ticket for it. */
#include "runtime/scheduling/parking.h"

#include <errno.h>
#include <time.h>

enum { NANOSECONDS = 1000000000 };
static const double WATCH_SECONDS = 500e-6;

void qs_rt_parking_open(qs_rt_parking *parking)
{
    *parking = (qs_rt_parking){.lock = PTHREAD_MUTEX_INITIALIZER, .halt = PTHREAD_COND_INITIALIZER};
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&parking->wake, &monotonic);
    pthread_condattr_destroy(&monotonic);
}

void qs_rt_parking_close(qs_rt_parking *parking)
{
    pthread_cond_destroy(&parking->wake);
    pthread_cond_destroy(&parking->halt);
    pthread_mutex_destroy(&parking->lock);
}

void qs_rt_wake_one(qs_rt_parking *parking)
{
    pthread_mutex_lock(&parking->lock);
    if (parking->sleepers && !parking->searchers) {
        parking->searchers++;
        parking->sleepers--;
        parking->tickets++;
        pthread_cond_signal(&parking->wake);
    }
    pthread_mutex_unlock(&parking->lock);
}

typedef enum prospect { NO_WORK, ONLY_NEXT, SOME_WORK } prospect;

static prospect look_round(const qs_rt_runtime *runtime)
{
    prospect seen = NO_WORK;
    for (size_t at = 0; at < runtime->options.threads; at++) {
        const qs_rt_context *host = &runtime->hosts[at];
        if (!qs_rt_ring_is_empty(&host->own_queue))
            return SOME_WORK;
        if (atomic_load(&host->own_queue.next) || atomic_load(&host->open_pack.node))
            seen = ONLY_NEXT;
    }
    /* Actors move from `fresh` to `overdue` only while another thread is awake, and it will take them. */
    return runtime->overflow.count || runtime->urgent.count || runtime->fresh.count || runtime->overdue.count
               ? SOME_WORK
               : seen;
}

static struct timespec time_after(double seconds)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    const long nanoseconds = time.tv_nsec + (long)(seconds * NANOSECONDS);
    return (struct timespec){time.tv_sec + nanoseconds / NANOSECONDS, nanoseconds % NANOSECONDS};
}

static qs_rt_waking sleep_until_woken(qs_rt_runtime *runtime, bool has_dozers, double seconds)
{
    qs_rt_parking *parking = &runtime->parking;
    const struct timespec alarm = time_after(seconds);
    const uint32_t settlings = parking->settlings;
    pthread_cond_broadcast(&parking->halt);
    while (!parking->tickets && runtime->phase != QS_RT_ENDED) {
        if (has_dozers && settlings != parking->settlings)
            return QS_RT_TO_ROUSE;
        if (seconds == 0)
            pthread_cond_wait(&parking->wake, &parking->lock);
        else if (pthread_cond_timedwait(&parking->wake, &parking->lock, &alarm) == ETIMEDOUT &&
                 !parking->tickets)
            return QS_RT_TO_DO_CHORES;
    }
    return QS_RT_TO_SEARCH;
}

qs_rt_waking qs_rt_park(qs_rt_runtime *runtime, bool has_dozers, double seconds,
                        bool (*has_last_work)(const qs_rt_runtime *runtime))
{
    qs_rt_parking *parking = &runtime->parking;
    pthread_mutex_lock(&parking->lock);
    parking->sleepers++;
    parking->searchers--;
    const prospect seen = look_round(runtime);
    const bool is_quiescent =
        seen == NO_WORK && parking->sleepers == runtime->options.threads && !runtime->handles;
    if (is_quiescent && parking->dozers) {
        parking->settlings++;
        pthread_cond_broadcast(&parking->wake);
    }
    qs_rt_waking waking = QS_RT_TO_SEARCH;
    bool has_ticket = false;
    if (is_quiescent && has_dozers) {
        waking = QS_RT_TO_ROUSE;
    } else if (is_quiescent && !parking->dozers) {
        waking = QS_RT_TO_CONCLUDE;
        if (!has_last_work(runtime)) {
            runtime->phase = QS_RT_ENDED;
            pthread_cond_broadcast(&parking->wake);
        }
    } else if (seen != SOME_WORK) {
        /* A thread that passes one message after another always has a `next`. A watcher looks now and then
         * whether that thread is stuck in a long behaviour, which spares it a wake-up call for every message.
         */
        const bool watches = seen == ONLY_NEXT && !parking->watchers;
        parking->watchers += watches;
        parking->dozers += has_dozers;
        waking = sleep_until_woken(runtime, has_dozers, watches ? WATCH_SECONDS : seconds);
        parking->watchers -= watches;
        parking->dozers -= has_dozers;
        has_ticket = parking->tickets > 0;
    }
    if (has_ticket) {
        parking->tickets--;
    } else {
        parking->searchers++;
        parking->sleepers--;
    }
    pthread_mutex_unlock(&parking->lock);
    return waking;
}

bool qs_rt_stop_world(qs_rt_runtime *runtime)
{
    qs_rt_parking *parking = &runtime->parking;
    pthread_mutex_lock(&parking->lock);
    const bool is_first = runtime->phase == QS_RT_RUNNING;
    if (is_first)
        runtime->phase = QS_RT_HALTING;
    while (is_first && runtime->phase == QS_RT_HALTING &&
           parking->halted + parking->sleepers + 1 < runtime->options.threads)
        pthread_cond_wait(&parking->halt, &parking->lock);
    const bool has_stopped = is_first && runtime->phase == QS_RT_HALTING;
    pthread_mutex_unlock(&parking->lock);
    return has_stopped;
}

void qs_rt_restart_world(qs_rt_runtime *runtime)
{
    pthread_mutex_lock(&runtime->parking.lock);
    if (runtime->phase == QS_RT_HALTING)
        runtime->phase = QS_RT_RUNNING;
    pthread_cond_broadcast(&runtime->parking.halt);
    pthread_mutex_unlock(&runtime->parking.lock);
}

void qs_rt_halt(qs_rt_runtime *runtime)
{
    qs_rt_parking *parking = &runtime->parking;
    pthread_mutex_lock(&parking->lock);
    parking->halted++;
    pthread_cond_broadcast(&parking->halt);
    while (runtime->phase == QS_RT_HALTING)
        pthread_cond_wait(&parking->halt, &parking->lock);
    parking->halted--;
    pthread_mutex_unlock(&parking->lock);
}
