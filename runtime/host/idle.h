/* When an actor collects its heap, and what it does with no mail. runtime/host/turn.h includes this file. */
#ifndef QS_RUNTIME_HOST_IDLE_H
#define QS_RUNTIME_HOST_IDLE_H

#include "model/clock.h"
#include "runtime/host/user_rules.h"
#include "runtime/scheduling/doze.h"
#include "runtime/scheduling/naps.h"
#include "runtime/scheduling/pacing.h"

/* These count the addresses that a trace would meet. */
enum { TINY_HEAP = 32, SMALL_HEAP = 256 };

QS_RT_INLINE size_t weight_of(const qs_rt_actor *actor)
{
    return actor->heap_weight + table_weight(actor);
}

QS_RT_INLINE size_t work_of(const qs_rt_actor *actor)
{
    enum { STATE_BYTES_LIKE_AN_ADDRESS = 64 };
    return table_weight(actor) + qs_rt_heap_work(actor) +
           (actor->type->trace ? actor->type->size / STATE_BYTES_LIKE_AN_ADDRESS : 0);
}

static bool has_surged(const qs_host *host, const qs_rt_actor *actor)
{
    return actor->epoch >> 4 != qs_rt_epoch(host) >> 4;
}

/* An actor that is never idle for long may have dropped much, so it also collects as often as takes a
 * hundredth of its time. Another thread's clock may be one period ahead. */
static bool has_epoch_made_gc_due(const qs_host *host, qs_rt_actor *actor)
{
    enum { WORK_A_PERIOD = 400000, BEHIND = 15 };
    const size_t periods = (qs_rt_epoch(host) - actor->epoch) & 15U;
    if (has_surged(host, actor))
        return true;
    if (!actor->may_have_garbage)
        actor->epoch = qs_rt_epoch(host);
    return actor->may_have_garbage && periods != BEHIND && work_of(actor) <= periods * WORK_A_PERIOD;
}

QS_RT_INLINE bool is_gc_due(const qs_host *host, qs_rt_actor *actor)
{
    return weight_of(actor) >= actor->gc_at ||
           (QS_RT_UNLIKELY(actor->epoch != qs_rt_epoch(host)) && has_epoch_made_gc_due(host, actor));
}

/* The next is due when the actor's weight has doubled, and has grown by at least `room`. */
static void collect_heap_now(qs_host *host, size_t room)
{
    qs_rt_actor *self = host->self;
    const bool is_timed = work_of(self) > SMALL_HEAP;
    const double start = is_timed ? qs_now() : 0;
    self->saw_surge = has_surged(host, self);
    self->epoch = qs_rt_epoch(host);
    self->may_have_garbage = self->has_received = false;
    if (QS_RT_CHECKED && qs_rt_notes_of(self)->is_stale)
        catch_up(host);
    collect_heap(host);
    const size_t next =
        weight_of(self) + (weight_of(self) > work_of(self) ? weight_of(self) : work_of(self)) + room;
    self->gc_at = next < UINT32_MAX ? (uint32_t)next : UINT32_MAX;
    if (is_timed)
        qs_rt_note_pause(host, qs_now() - start);
}

/* An actor that makes garbage steadily gets more room, so that what it releases goes in fewer messages. */
static void collect_busy_heap(qs_host *host)
{
    enum { ROOM_WHILE_BUSY = 512 };
    collect_heap_now(host, ROOM_WHILE_BUSY);
    /* A whole protocol may release nothing until its other rules have fired, and this actor may never be idle
     * for long. */
    if (QS_RT_IS_WHOLE && host->runtime->options.detector != QS_RT_OFF) {
        settle(host);
        fire_added(host, true);
        qs_rt_count_report(host);
    }
}

static void collect_idle_heap(qs_host *host)
{
    if (host->self->may_have_garbage)
        collect_heap_now(host, QS_RT_LEAST_GC_AT);
}

static void settle_now(qs_host *host)
{
    collect_idle_heap(host);
    if (host->runtime->options.detector == QS_RT_OFF)
        return;
    if (!QS_RT_IS_WHOLE)
        fire_added(host, true);
    if (!host->self->is_doomed)
        settle(host);
    fire_added(host, true);
    qs_rt_count_report(host);
}

/* A perturbed run naps with any heap. So does a whole protocol, whose service may collect an actor at any
 * time. */
QS_RT_INLINE bool is_heavy(qs_host *host, const qs_rt_actor *actor)
{
    enum { NAP_ODDS = 4 };
    return QS_RT_IS_WHOLE || QS_RT_UNLIKELY(work_of(actor) > SMALL_HEAP) ||
           (QS_RT_CHECKED && qs_rt_chance(host, NAP_ODDS));
}

/* Only what others release can become garbage now. */
QS_RT_INLINE void rest_blocked(qs_host *host, qs_rt_actor *actor)
{
    if (QS_RT_SHARES_OBJECTS && QS_RT_UNLIKELY(actor->may_have_garbage) &&
        (!is_heavy(host, actor) || is_gc_due(host, actor) || qs_rt_has_napped(host, actor, work_of(actor))))
        collect_idle_heap(host);
}

QS_RT_INLINE void rest_unblocked(qs_host *host, qs_rt_actor *actor, bool has_dozed)
{
    /* Most actors are short-lived, and the sooner one lets go, the more of its children can free themselves.
     */
    if (QS_RT_UNLIKELY(!actor->has_rested)) {
        actor->has_rested = true;
        if (RELEASES_EARLY && table_weight(actor) > 1 && work_of(actor) <= TINY_HEAP)
            collect_idle_heap(host);
    }
    if (QS_RT_UNLIKELY(is_gc_due(host, actor)))
        collect_busy_heap(host);
    if (!DOZES || actor->is_doomed || (QS_RT_IS_WHOLE && is_blocked(actor)))
        return;
    if (actor->is_listed)
        qs_rt_let_doze(host, actor);
    else if (is_heavy(host, actor))
        qs_rt_has_napped(host, actor, work_of(actor)) ? settle_now(host) : (void)0;
    else
        has_dozed ? settle_now(host) : qs_rt_let_doze(host, actor);
}

/* With no mail in sight. False if some has come after all. */
QS_RT_INLINE bool rest(qs_host *host, qs_rt_actor *actor, bool has_dozed)
{
    if (QS_RT_UNLIKELY(actor->is_pinned)) {
        qs_rt_end_burst(host);
    } else {
        fire_added(host, is_blocked(actor));
        if (!actor->is_doomed && is_blocked(actor))
            rest_blocked(host, actor);
        else if (!actor->is_doomed && (actor->is_listed || !try_to_free(host)))
            rest_unblocked(host, actor, has_dozed);
    }
    if (QS_RT_UNLIKELY(actor->is_doomed) && !actor->is_listed && !qs_rt_mailbox_peek(actor)) {
        qs_collect(host, qs_self(host));
        qs_rt_bury_doomed(host);
    }
    if (QS_RT_CHECKED && !actor->is_pinned && qs_rt_strikes(host, QS_RT_EARLY_FREE) &&
        !qs_rt_mailbox_peek(actor)) {
        qs_collect(host, qs_self(host));
        qs_rt_bury_doomed(host);
    }
    const qs_rt_node *top = qs_rt_mailbox_let_go(actor);
    if (top == QS_RT_BURIED)
        qs_rt_destroy_actor(host, actor);
    return !top || top == QS_RT_BURIED;
}

#endif
