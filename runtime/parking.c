/* 1. A thread is working, searching or asleep. A watcher is a sleeper with an alarm.
 * 2. No work is stranded. Whoever publishes work then reads the counts here; a thread that gives up searching
 *    changes the counts and then reads every queue. All of that is seq_cst, so one of the two sees the other.
 *    The last searcher to find work wakes a sleeper, since publishers that saw it searching did not.
 * 3. A waker moves one thread from `sleepers` to `searchers`, and leaves a ticket for it. */
#include "runtime/parking.h"

#include <errno.h>
#include <time.h>

enum { WATCH_NANOSECONDS = 500000, NANOSECONDS = 1000000000 };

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
        if (!qs_rt_ring_is_empty(&runtime->hosts[at].queue))
            return SOME_WORK;
        if (atomic_load(&runtime->hosts[at].queue.next))
            seen = ONLY_NEXT;
    }
    return runtime->overflow.count ? SOME_WORK : seen;
}

static void sleep_until_woken(qs_rt_runtime *runtime, bool has_alarm)
{
    qs_rt_parking *parking = &runtime->parking;
    struct timespec alarm;
    clock_gettime(CLOCK_MONOTONIC, &alarm);
    alarm.tv_sec += (alarm.tv_nsec + WATCH_NANOSECONDS) / NANOSECONDS;
    alarm.tv_nsec = (alarm.tv_nsec + WATCH_NANOSECONDS) % NANOSECONDS;
    parking->watchers += has_alarm;
    pthread_cond_broadcast(&parking->halt);
    while (!parking->tickets && runtime->phase != QS_RT_ENDED) {
        if (!has_alarm)
            pthread_cond_wait(&parking->wake, &parking->lock);
        else if (pthread_cond_timedwait(&parking->wake, &parking->lock, &alarm) == ETIMEDOUT)
            break;
    }
    parking->watchers -= has_alarm;
}

bool qs_rt_park(qs_rt_runtime *runtime)
{
    qs_rt_parking *parking = &runtime->parking;
    pthread_mutex_lock(&parking->lock);
    parking->sleepers++;
    parking->searchers--;
    const prospect seen = look_round(runtime);
    const bool is_quiescent =
        seen == NO_WORK && parking->sleepers == runtime->options.threads && !runtime->handles;
    const bool sleeps = seen != SOME_WORK && !is_quiescent;
    /* A thread that passes one message after another always has a `next`. A watcher looks now and then
     * whether that thread is stuck in a long behaviour, which spares it a wake-up call for every message. */
    if (sleeps)
        sleep_until_woken(runtime, seen == ONLY_NEXT && !parking->watchers);
    if (sleeps && parking->tickets) {
        parking->tickets--;
    } else {
        parking->searchers++;
        parking->sleepers--;
    }
    pthread_mutex_unlock(&parking->lock);
    return is_quiescent;
}

void qs_rt_end(qs_rt_runtime *runtime, const qs_error *error)
{
    pthread_mutex_lock(&runtime->parking.lock);
    if (error && runtime->error.cause == QS_OK)
        runtime->error = *error;
    runtime->phase = QS_RT_ENDED;
    pthread_cond_broadcast(&runtime->parking.wake);
    pthread_cond_broadcast(&runtime->parking.halt);
    pthread_mutex_unlock(&runtime->parking.lock);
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
