#include "runtime/scheduling/chores.h"
#include "model/clock.h"
#include "runtime/scheduling/doze.h"
#include "runtime/scheduling/naps.h"
#include "runtime/scheduling/pacing.h"
#include "runtime/scheduling/packs.h"

enum { SLOWEST_PACE = 2, FASTEST_PACE = 256, FIRST_PACE = 16, PAUSES_BETWEEN_STOPS = 20 };
static const double PACE_SECONDS = 500e-6, RESCUE_SECONDS = 1e-3, TICK_SECONDS = 0.01, TIDY_SECONDS = 0.25;

void qs_rt_open_rota(qs_rt_context *host)
{
    const double now = qs_now();
    qs_rt_set_clock(host, now);
    host->rota = (qs_rt_rota){.pace = FIRST_PACE,
                              .last_done = now,
                              .next_tick = now + TICK_SECONDS,
                              .next_tidy = now + TIDY_SECONDS,
                              .watched = host->index};
}

static void set_pace(qs_rt_rota *rota, uint32_t messages, double seconds)
{
    if (seconds > 2 * PACE_SECONDS) {
        const double fitting = messages * PACE_SECONDS / seconds;
        rota->pace = fitting < SLOWEST_PACE ? SLOWEST_PACE
                     : fitting < rota->pace ? (uint32_t)fitting
                                            : rota->pace;
    } else if (seconds < PACE_SECONDS / 2) {
        rota->pace = 2 * rota->pace < FASTEST_PACE ? 2 * rota->pace : FASTEST_PACE;
    }
}

bool qs_rt_extend_turn(qs_rt_context *host)
{
    const uint32_t pace = host->rota.pace, extra = host->turn.limit - pace;
    if (pace == FASTEST_PACE)
        return false;
    const double now = qs_now();
    if (!extra)
        host->turn.extended_at = now;
    const bool goes_on = now - host->turn.extended_at < PACE_SECONDS / 2;
    host->turn.limit += goes_on ? extra + 1 : 0;
    return goes_on;
}

static void queue_if_any(qs_rt_context *host, qs_rt_actor *actor)
{
    if (actor)
        qs_rt_schedule_next(host, actor);
}

static void rescue(qs_rt_context *host)
{
    qs_rt_rota *rota = &host->rota;
    const size_t threads = host->runtime->options.threads;
    qs_rt_context *other = &host->runtime->hosts[rota->watched];
    if (other != host &&
        rota->watched_turns == atomic_load_explicit(&other->own_queue.turns, memory_order_relaxed)) {
        queue_if_any(host, qs_rt_steal(host, &other->own_queue));
        queue_if_any(host, qs_rt_take_next(&other->own_queue));
        if (qs_rt_has_unsent_values(other))
            qs_rt_forward_burst(host, other);
    }
    rota->watched = (rota->watched + 1) % threads;
    if (rota->watched == host->index)
        rota->watched = (rota->watched + 1) % threads;
    rota->watched_turns =
        atomic_load_explicit(&host->runtime->hosts[rota->watched].own_queue.turns, memory_order_relaxed);
    /* Nor may this thread's own ring wait long behind actors that wake each other. */
    host->next_streak = QS_RT_MOST_NEXT_IN_A_ROW;
}

/* While a thread has other work, actors that have yet to run get a small share of it. More would let them
 * outrun the collection of those that have. */
static void admit_new_actors(qs_rt_context *host)
{
    enum { MESSAGES_FOR_ONE = 16, MOST_OVERDUE = 8 };
    qs_rt_rota *rota = &host->rota;
    const uint32_t count = (host->messages - rota->admitted_at) / MESSAGES_FOR_ONE;
    if (!count)
        return;
    rota->admitted_at = host->messages;
    queue_if_any(host, rota->owes_overdue
                           ? qs_rt_take_overdue(host, count < MOST_OVERDUE ? count : MOST_OVERDUE)
                           : qs_rt_take_fresh(host, count));
    rota->owes_overdue = false;
}

static void tick(qs_rt_context *host, double now)
{
    /* Those that were listed before the last tick are at the head, unless they have been roused since. */
    const uint32_t old = host->doze_tail_at_tick - host->doze_head;
    qs_rt_rouse_dozers(host, old <= qs_rt_dozing(host) ? old : 0, false);
    host->doze_tail_at_tick = host->doze_tail;
    qs_rt_rouse_nappers(host, false);
    qs_rt_remind_service(host, now);
}

static bool stops_the_world(const qs_rt_context *host)
{
    return host->collector->collect_all && host->runtime->options.detector != QS_RT_OFF;
}

static void tidy(qs_rt_context *host, double now)
{
    qs_rt_rota *rota = &host->rota;
    rota->next_tidy = now + TIDY_SECONDS;
    if (stops_the_world(host) && rota->tidied_at != host->messages) {
        host->collector->collect_all(host);
        rota->next_tidy += PAUSES_BETWEEN_STOPS * (qs_now() - now);
    }
    rota->tidied_at = host->messages;
    qs_rt_pool_empty(&host->pool);
    rota->has_memory_to_trim = qs_rt_depot_trim(&host->runtime->depot, now, TIDY_SECONDS);
}

static void do_chores_at(qs_rt_context *host, double now)
{
    qs_rt_rota *rota = &host->rota;
    qs_rt_runtime *runtime = host->runtime;
    if (runtime->options.interrupt && *runtime->options.interrupt)
        qs_rt_fail(host, QS_PAST_LIMIT, "the run was interrupted");
    qs_rt_set_clock(host, now);
    const uint32_t surges = qs_rt_surges(&runtime->depot);
    const bool has_surged = rota->surges != surges;
    rota->surges = surges;
    if (has_surged) {
        qs_rt_rouse_dozers(host, qs_rt_dozing(host), true);
        qs_rt_rouse_nappers(host, true);
    }
    if (host->allocated >= QS_RT_MUCH_ALLOCATION) {
        atomic_fetch_add_explicit(&runtime->pacing.allocated, host->allocated, memory_order_relaxed);
        host->allocated = 0;
        qs_rt_rouse_dozers(host, qs_rt_dozing(host), false);
    }
    if (stops_the_world(host) && (has_surged || qs_rt_work_done(host) >= host->collect_at))
        host->collector->collect_all(host);
    if (now >= rota->next_tick) {
        rota->next_tick = now + TICK_SECONDS;
        tick(host, now);
    }
    if (now >= rota->next_tidy)
        tidy(host, now);
    if (now >= rota->next_rescue) {
        rota->next_rescue = now + RESCUE_SECONDS;
        rescue(host);
        rota->owes_overdue = true;
    }
    admit_new_actors(host);
    qs_rt_admit_overflow(host);
    rota->done_at = host->messages;
    rota->last_done = now;
}

void qs_rt_do_chores(qs_rt_context *host)
{
    const double now = qs_now();
    set_pace(&host->rota, host->messages - host->rota.done_at, now - host->rota.last_done);
    do_chores_at(host, now);
}

void qs_rt_do_chores_on_waking(qs_rt_context *host)
{
    do_chores_at(host, qs_now());
}

/* 0 if it has none. */
static double time_of_next_chore(const qs_rt_context *host)
{
    const qs_rt_rota *rota = &host->rota;
    if (qs_rt_dozing(host) || qs_rt_has_nappers(host->runtime) || qs_rt_service_has_news(host->runtime))
        return rota->next_tick;
    return rota->has_memory_to_trim || rota->tidied_at != host->messages ? rota->next_tidy : 0;
}

double qs_rt_seconds_to_chores(const qs_rt_context *host)
{
    const double time = time_of_next_chore(host), left = time - qs_now();
    return time == 0 ? 0 : left > PACE_SECONDS ? left : PACE_SECONDS;
}

bool qs_rt_are_timed_chores_due(const qs_rt_context *host)
{
    const double time = time_of_next_chore(host);
    return time != 0 && qs_now() >= time;
}
