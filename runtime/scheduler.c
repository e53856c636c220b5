#include "runtime/scheduler.h"
#include "model/clock.h"
#include "runtime/post.h"

#include <sched.h>

enum {
    HALF_RING = QS_RT_RING / 2,
    MOST_NEXT_IN_A_ROW = 128, /* after which the ring has a turn */
    TURNS_BETWEEN_CHORES = 64,
    DOZE_SLACK = 8, /* more than one turn can add to the list */
    SEARCH_ROUNDS = 12,
    LOOK_AHEAD = 4,
    ROUSED_AT_ONCE = 64,
};
static const double PATIENCE_SECONDS = 3e-6;

static void overflow(qs_rt_overflow *list, qs_rt_actor *const *actors, size_t count)
{
    for (size_t at = 0; at < count; at++)
        actors[at]->next_runnable = at + 1 < count ? actors[at + 1] : NULL;
    pthread_mutex_lock(&list->lock);
    *(list->first ? &list->last->next_runnable : &list->first) = actors[0];
    list->last = actors[count - 1];
    list->count += count;
    pthread_mutex_unlock(&list->lock);
}

void qs_rt_schedule_last(qs_rt_context *host, qs_rt_actor *actor)
{
    if (!qs_rt_ring_push(&host->queue, actor)) {
        qs_rt_actor *spilled[HALF_RING + 1];
        const uint32_t count = qs_rt_ring_take(&host->queue, spilled, HALF_RING);
        spilled[count] = actor;
        overflow(&host->runtime->overflow, spilled, count + 1);
    }
    qs_rt_announce(&host->runtime->parking);
}

void qs_rt_schedule_from_outside(qs_rt_runtime *runtime, qs_rt_actor *actor)
{
    overflow(&runtime->overflow, &actor, 1);
    qs_rt_announce(&runtime->parking);
}

/* Returns the first, and queues the rest. */
static qs_rt_actor *adopt(qs_rt_context *host, qs_rt_actor *const *actors, size_t count)
{
    for (size_t at = 0; at < count; at++)
        qs_rt_prefetch_actor(actors[at]);
    for (size_t at = 1; at < count; at++) {
        __builtin_prefetch(actors[at]->taken, 1);
        qs_rt_schedule_last(host, actors[at]);
    }
    return count ? actors[0] : NULL;
}

static qs_rt_actor *take_overflow(qs_rt_context *host)
{
    qs_rt_overflow *list = &host->runtime->overflow;
    if (!atomic_load_explicit(&list->count, memory_order_relaxed))
        return NULL;
    const uint32_t room = QS_RT_RING - (host->queue.tail - host->queue.head);
    qs_rt_actor *actors[HALF_RING];
    size_t count = 0;
    pthread_mutex_lock(&list->lock);
    for (; list->first && count < HALF_RING && count <= room; list->first = list->first->next_runnable) {
        actors[count++] = list->first;
    }
    list->count -= count;
    pthread_mutex_unlock(&list->lock);
    return adopt(host, actors, count);
}

static qs_rt_actor *take_own(qs_rt_context *host)
{
    qs_rt_actor *actor = host->next_streak++ < MOST_NEXT_IN_A_ROW ? qs_rt_take_next(&host->queue) : NULL;
    if (actor)
        return actor;
    host->next_streak = 0;
    return qs_rt_ring_take(&host->queue, &actor, 1) ? actor : qs_rt_take_next(&host->queue);
}

static void be_patient(void)
{
    for (const double until = qs_now() + PATIENCE_SECONDS; qs_now() < until;)
        continue;
}

/* A victim's `next` is taken only if the victim is in a long turn. */
static qs_rt_actor *steal_from(qs_rt_context *host, qs_rt_run_queue *victim)
{
    qs_rt_actor *actors[HALF_RING];
    const uint32_t count = qs_rt_ring_take(victim, actors, HALF_RING);
    if (count || !atomic_load_explicit(&victim->next, memory_order_relaxed))
        return adopt(host, actors, count);
    const uint32_t turns = atomic_load_explicit(&victim->turns, memory_order_relaxed);
    be_patient();
    return turns == atomic_load_explicit(&victim->turns, memory_order_relaxed) ? qs_rt_take_next(victim)
                                                                               : NULL;
}

static qs_rt_actor *search(qs_rt_context *host)
{
    const size_t threads = host->runtime->options.threads;
    qs_rt_actor *actor = take_overflow(host);
    for (size_t round = 0; !actor && threads > 1 && round < SEARCH_ROUNDS; round++) {
        const size_t start = qs_random_below(&host->random, threads);
        for (size_t at = 0; !actor && at < threads; at++)
            if ((start + at) % threads != host->index)
                actor = steal_from(host, &host->runtime->hosts[(start + at) % threads].queue);
        if (!actor && !host->runtime->trial.seed)
            be_patient();
        if (!actor)
            actor = take_overflow(host);
    }
    return actor;
}

static uint32_t dozing(const qs_rt_context *host)
{
    return host->doze_tail - host->doze_head;
}

/* An actor that has had mail since it was listed goes round again, unless this thread has nothing else to do.
 */
static void rouse_oldest(qs_rt_context *host, bool is_idle)
{
    qs_rt_actor *actor = host->dozing[host->doze_head++ % QS_RT_DOZE_SLOTS];
    if (dozing(host) > LOOK_AHEAD)
        qs_rt_prefetch_actor(host->dozing[(host->doze_head + LOOK_AHEAD) % QS_RT_DOZE_SLOTS]);
    if (host->collector->is_checked && qs_rt_strikes(host, QS_RT_FORGET_IDLE))
        return;
    if (!qs_rt_mailbox_claim(actor)) {
        qs_rt_post_tag(host, actor, QS_RT_NUDGE, NULL);
        return;
    }
    actor->is_listed = false;
    host->collector->turn(host, actor, is_idle || !actor->is_stirred);
}

static void conclude(qs_rt_context *host)
{
    qs_rt_runtime *runtime = host->runtime;
    const bool forces = runtime->options.detector == QS_RT_FORCE;
    if (forces && runtime->service && runtime->changes) {
        qs_rt_post_tag(host, runtime->service, QS_RT_NUDGE, NULL);
        return;
    }
    if (forces && host->collector->collect_all)
        host->collector->collect_all(host);
    qs_rt_end(runtime, NULL);
}

static bool is_running(const qs_rt_runtime *runtime)
{
    return atomic_load_explicit(&runtime->phase, memory_order_acquire) == QS_RT_RUNNING;
}

/* May return NULL, after which the caller looks at its own queue and at the phase. */
static qs_rt_actor *find_work(qs_rt_context *host)
{
    qs_rt_runtime *runtime = host->runtime;
    runtime->parking.searchers++;
    qs_rt_actor *actor = NULL;
    bool is_quiescent = false;
    while (is_running(runtime) && !is_quiescent) {
        actor = search(host);
        if (actor || dozing(host))
            break;
        is_quiescent = qs_rt_park(runtime);
    }
    runtime->parking.searchers--;
    if (is_quiescent) {
        conclude(host);
        return NULL;
    }
    qs_rt_announce(&runtime->parking);
    for (uint32_t left = actor ? 0 : dozing(host); left > 0 && is_running(runtime); left--)
        rouse_oldest(host, true);
    return actor;
}

static qs_rt_actor *do_chores(qs_rt_context *host)
{
    if (host->runtime->options.interrupt && *host->runtime->options.interrupt)
        qs_rt_fail(host, QS_PAST_LIMIT, "the run was interrupted");
    if (dozing(host))
        rouse_oldest(host, false);
    if (host->collector->collect_all && qs_rt_work_done(host) >= host->collect_at &&
        host->runtime->options.detector != QS_RT_OFF) {
        host->collector->collect_all(host);
        return NULL;
    }
    return take_overflow(host);
}

void qs_rt_stall(qs_rt_context *host)
{
    enum { LONGEST_NANOSECONDS = 200000 };
    qs_rt_actor *next = qs_rt_take_next(&host->queue);
    if (next)
        qs_rt_schedule_last(host, next);
    if (host->runtime->options.threads > 1)
        nanosleep(&(struct timespec){0, (long)qs_random_below(&host->random, LONGEST_NANOSECONDS)}, NULL);
}

static void perturb(qs_rt_context *host)
{
    enum { YIELD_ODDS = 8, ROUSE_ODDS = 3, RING_FIRST_ODDS = 2 };
    if (qs_rt_chance(host, YIELD_ODDS))
        sched_yield();
    if (dozing(host) && qs_rt_chance(host, ROUSE_ODDS))
        rouse_oldest(host, true);
    if (qs_rt_chance(host, RING_FIRST_ODDS))
        host->next_streak = MOST_NEXT_IN_A_ROW;
}

void qs_rt_work(qs_rt_context *host)
{
    qs_rt_runtime *runtime = host->runtime;
    qs_rt_actor *actor = NULL;
    for (uint32_t turns = 1;; turns++) {
        atomic_store_explicit(&host->queue.turns, turns, memory_order_relaxed);
        if (QS_RT_UNLIKELY(!is_running(runtime))) {
            qs_rt_halt(runtime);
            if (runtime->phase == QS_RT_ENDED)
                return;
        }
        if (QS_RT_UNLIKELY(runtime->trial.seed))
            perturb(host);
        /* Several at once, since their reports all go to one mailbox. */
        if (QS_RT_UNLIKELY(dozing(host) > QS_RT_DOZE_SLOTS - DOZE_SLACK))
            while (dozing(host) > QS_RT_DOZE_SLOTS - DOZE_SLACK - ROUSED_AT_ONCE)
                rouse_oldest(host, false);
        if (!actor)
            actor = take_own(host);
        if (!actor) {
            /* The world may have stopped while this thread slept, so the phase is read again. */
            actor = find_work(host);
            continue;
        }
        host->collector->turn(host, actor, false);
        actor = turns % TURNS_BETWEEN_CHORES ? NULL : do_chores(host);
    }
}
