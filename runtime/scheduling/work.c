#include "runtime/scheduling/work.h"
#include "model/clock.h"
#include "runtime/scheduling/chores.h"
#include "runtime/scheduling/doze.h"
#include "runtime/scheduling/naps.h"
#include "runtime/scheduling/pacing.h"
#include "runtime/scheduling/packs.h"

#include <sched.h>

enum { SEARCH_ROUNDS = 12, FRESH_AT_ONCE = 32, NEXT_AFTER_URGENT = 8 };
static const double PATIENCE_SECONDS = 3e-6;

static void be_patient(void)
{
    for (const double until = qs_now() + PATIENCE_SECONDS; qs_now() < until;)
        continue;
}

/* A victim's `next`, or its pack, is taken only if the victim is not getting on. */
static qs_rt_actor *steal_from(qs_rt_context *host, qs_rt_context *victim)
{
    qs_rt_run_queue *queue = &victim->own_queue;
    qs_rt_actor *actor = qs_rt_steal(host, queue);
    if (actor ||
        (!atomic_load_explicit(&queue->next, memory_order_relaxed) && !qs_rt_has_unsent_values(victim)))
        return actor;
    const uint32_t turns = atomic_load_explicit(&queue->turns, memory_order_relaxed),
                   values = qs_rt_burst_size(victim);
    be_patient();
    if (turns != atomic_load_explicit(&queue->turns, memory_order_relaxed))
        return NULL;
    actor = qs_rt_take_next(queue);
    if (actor || values != qs_rt_burst_size(victim) || !qs_rt_has_unsent_values(victim))
        return actor;
    qs_rt_forward_burst(host, victim);
    return qs_rt_take_next(host->queue);
}

/* Where behaviours are long, what has begun goes before new actors, even if it must be stolen. */
static qs_rt_actor *take_shared(qs_rt_context *host)
{
    qs_rt_runtime *runtime = host->runtime;
    qs_rt_actor *actor = qs_rt_take_urgent(host);
    if (!actor)
        actor = qs_rt_take_overflow(host);
    const bool is_slow = host->rota.pace < FRESH_AT_ONCE;
    for (size_t at = 0; is_slow && !actor && at < runtime->options.threads; at++)
        actor = qs_rt_steal(host, &runtime->hosts[at].own_queue);
    return actor ? actor : qs_rt_take_fresh(host, is_slow ? host->rota.pace : FRESH_AT_ONCE);
}

static qs_rt_actor *search(qs_rt_context *host)
{
    const size_t threads = host->runtime->options.threads;
    qs_rt_actor *actor = take_shared(host);
    for (size_t round = 0; !actor && threads > 1 && round < SEARCH_ROUNDS; round++) {
        const size_t start = qs_random_below(&host->random, threads);
        for (size_t at = 0; !actor && at < threads; at++)
            if ((start + at) % threads != host->index)
                actor = steal_from(host, &host->runtime->hosts[(start + at) % threads]);
        if (!actor && !host->runtime->trial.seed)
            be_patient();
        if (!actor)
            actor = take_shared(host);
    }
    return actor;
}

/* Moving an actor to another core costs more than a short behaviour. A thread whose last find was soon used
 * up, in such behaviours, waits longer each time before it searches. It counts as a searcher, so no one wakes
 * it. */
static void hang_back(qs_rt_context *host)
{
    static const double BRIEF_SPELL = 50e-6, SHORT_MESSAGE = 1e-6, FIRST_DELAY = 4e-6, LONGEST_DELAY = 200e-6,
                        SHORTEST_SLEEP = 60e-6;
    qs_rt_spell *spell = &host->spell;
    const double now = qs_now(), seconds = now - spell->began;
    if (seconds > BRIEF_SPELL || seconds > (host->messages - spell->messages) * SHORT_MESSAGE)
        spell->delay = 0;
    else
        spell->delay =
            2 * spell->delay + FIRST_DELAY < LONGEST_DELAY ? 2 * spell->delay + FIRST_DELAY : LONGEST_DELAY;
    if (spell->delay >= SHORTEST_SLEEP)
        nanosleep(&(struct timespec){0, (long)(spell->delay * 1e9)}, NULL);
    while (qs_now() < now + spell->delay)
        continue;
}

static bool forces(const qs_rt_runtime *runtime)
{
    return runtime->options.detector == QS_RT_FORCE;
}

static bool has_last_work(const qs_rt_runtime *runtime)
{
    return qs_rt_has_nappers(runtime) || runtime->pacing.waiters ||
           (forces(runtime) && (runtime->collector->collect_all || qs_rt_service_has_news(runtime)));
}

static void do_last_work(qs_rt_context *host)
{
    qs_rt_runtime *runtime = host->runtime;
    if (host->collector->collect_all) {
        if (host->collector->collect_all(host))
            qs_rt_end(runtime, NULL);
    } else if (qs_rt_has_nappers(runtime)) {
        qs_rt_rouse_nappers(host, true);
    } else {
        qs_rt_post_tag(host, runtime->service, QS_RT_NUDGE);
    }
}

static bool is_running(const qs_rt_runtime *runtime)
{
    return atomic_load_explicit(&runtime->phase, memory_order_acquire) == QS_RT_RUNNING;
}

/* May return NULL, after which the caller looks at its own queue and at the phase. */
static qs_rt_actor *find_work(qs_rt_context *host)
{
    qs_rt_runtime *runtime = host->runtime;
    const double start = qs_now();
    runtime->parking.searchers++;
    qs_rt_actor *actor = take_shared(host);
    if (!actor && runtime->options.threads > 1 && !runtime->trial.seed)
        hang_back(host);
    qs_rt_waking waking = QS_RT_TO_SEARCH;
    while (!actor && is_running(runtime) && waking == QS_RT_TO_SEARCH && !(actor = search(host))) {
        waking = qs_rt_park(runtime, qs_rt_dozing(host), qs_rt_seconds_to_chores(host), has_last_work);
        if (waking == QS_RT_TO_DO_CHORES && !qs_rt_are_timed_chores_due(host))
            waking = QS_RT_TO_SEARCH;
    }
    runtime->parking.searchers--;
    if (waking != QS_RT_TO_CONCLUDE)
        qs_rt_announce(&runtime->parking);
    const double now = qs_now();
    qs_rt_set_clock(host, now);
    host->spell.began = actor ? now : 0;
    host->spell.messages = host->messages;
    host->rota.last_done += now - start;
    if (actor || !is_running(runtime))
        return actor;
    if (waking == QS_RT_TO_ROUSE)
        qs_rt_rouse_dozers(host, qs_rt_dozing(host), true);
    else if (waking == QS_RT_TO_CONCLUDE)
        do_last_work(host);
    else
        qs_rt_do_chores_on_waking(host);
    return NULL;
}

static void perturb(qs_rt_context *host)
{
    enum { YIELD_ODDS = 8, ROUSE_ODDS = 3, RING_FIRST_ODDS = 2 };
    if (qs_rt_chance(host, YIELD_ODDS))
        sched_yield();
    if (qs_rt_dozing(host) && qs_rt_chance(host, ROUSE_ODDS))
        qs_rt_rouse_dozers(host, 1, true);
    if (qs_rt_chance(host, ROUSE_ODDS))
        qs_rt_rouse_nappers(host, true);
    if (qs_rt_chance(host, RING_FIRST_ODDS))
        host->next_streak = QS_RT_MOST_NEXT_IN_A_ROW;
}

/* What another thread's message leads to goes first, for a few turns. Then the ring has one, so a flood of
 * such messages starves no actor. */
static qs_rt_actor *take_urgent(qs_rt_context *host)
{
    qs_rt_actor *actor = qs_rt_take_urgent(host);
    if (actor && !host->owes_ring_a_turn) {
        host->next_streak = QS_RT_MOST_NEXT_IN_A_ROW - NEXT_AFTER_URGENT;
        host->owes_ring_a_turn = true;
    }
    return actor;
}

void qs_rt_work(qs_rt_context *host)
{
    qs_rt_runtime *runtime = host->runtime;
    qs_rt_actor *actor = NULL;
    bool was_urgent = false;
    for (uint32_t turns = 1;; turns++) {
        atomic_store_explicit(&host->own_queue.turns, turns, memory_order_relaxed);
        if (QS_RT_UNLIKELY(!is_running(runtime))) {
            qs_rt_halt(runtime);
            if (runtime->phase == QS_RT_ENDED)
                return;
        }
        if (QS_RT_UNLIKELY(runtime->trial.seed))
            perturb(host);
        qs_rt_make_room_to_doze(host);
        was_urgent =
            QS_RT_UNLIKELY(qs_rt_has_urgent(runtime)) && !was_urgent && !actor && (actor = take_urgent(host));
        if (!actor)
            actor = qs_rt_take_own(host);
        if (!actor) {
            /* The world may have stopped while this thread slept, so the phase is read again. */
            actor = find_work(host);
            continue;
        }
        host->messages++;
        host->collector->turn(host, actor, false);
        actor = NULL;
        if (QS_RT_UNLIKELY(qs_rt_has_chores(host)) && !was_urgent)
            qs_rt_do_chores(host);
    }
}
