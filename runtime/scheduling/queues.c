#include "runtime/scheduling/queues.h"

#include <time.h>

enum { HALF_RING = QS_RT_RING / 2 };

static void share(qs_rt_shared_queue *list, qs_rt_actor *const *actors, size_t count)
{
    for (size_t at = 0; at < count; at++)
        actors[at]->next_runnable = at + 1 < count ? actors[at + 1] : NULL;
    pthread_mutex_lock(&list->lock);
    *(list->first ? &list->last->next_runnable : &list->first) = actors[0];
    list->last = actors[count - 1];
    list->count += count;
    pthread_mutex_unlock(&list->lock);
}

static void share_first(qs_rt_shared_queue *list, qs_rt_actor *const *actors, size_t count)
{
    for (size_t at = 1; at < count; at++)
        actors[at]->next_runnable = actors[at - 1];
    pthread_mutex_lock(&list->lock);
    actors[0]->next_runnable = list->first;
    list->last = list->first ? list->last : actors[0];
    list->first = actors[count - 1];
    list->count += count;
    pthread_mutex_unlock(&list->lock);
}

__attribute__((noinline)) static void spill(qs_rt_context *host, qs_rt_actor *last)
{
    qs_rt_actor *actors[HALF_RING + 1], *fresh[HALF_RING + 1];
    uint32_t count = qs_rt_ring_take(host->queue, actors, HALF_RING), others = 0, fresh_count = 0;
    actors[count++] = last;
    for (uint32_t at = 0; at < count; at++) {
        if (actors[at]->is_new && !actors[at]->has_old_parent && actors[at] != host->runtime->service)
            fresh[fresh_count++] = actors[at];
        else
            actors[others++] = actors[at];
    }
    if (others)
        share(&host->runtime->overflow, actors, others);
    if (fresh_count)
        share_first(&host->runtime->fresh, fresh, fresh_count);
}

void qs_rt_schedule_last(qs_rt_context *host, qs_rt_actor *actor)
{
    if (QS_RT_UNLIKELY(!qs_rt_ring_push(host->queue, actor)))
        spill(host, actor);
    qs_rt_announce(&host->runtime->parking);
}

/* Moves the fresh actors to `overdue`, and then `last` unless it is NULL. */
static void make_overdue(qs_rt_runtime *runtime, qs_rt_actor *last)
{
    qs_rt_shared_queue *fresh = &runtime->fresh, *overdue = &runtime->overdue;
    pthread_mutex_lock(&overdue->lock);
    pthread_mutex_lock(&fresh->lock);
    if (fresh->first) {
        *(overdue->first ? &overdue->last->next_runnable : &overdue->first) = fresh->first;
        overdue->last = fresh->last;
        overdue->count += fresh->count;
        fresh->first = NULL;
        fresh->count = 0;
    }
    pthread_mutex_unlock(&fresh->lock);
    pthread_mutex_unlock(&overdue->lock);
    if (last)
        share(overdue, &last, 1);
}

void qs_rt_schedule_after_fresh(qs_rt_context *host, qs_rt_actor *actor)
{
    qs_rt_runtime *runtime = host->runtime;
    if (runtime->overflow.count > runtime->fresh.count + runtime->overdue.count)
        share(&runtime->overflow, &actor, 1);
    else
        make_overdue(runtime, actor);
    qs_rt_announce(&host->runtime->parking);
}

void qs_rt_schedule_from_outside(qs_rt_runtime *runtime, qs_rt_actor *actor)
{
    share(&runtime->urgent, &actor, 1);
    qs_rt_announce(&runtime->parking);
}

/* An actor that is in a ring cannot be taken out of turn. So where turns are long, one that handles write to
 * is kept out. */
void qs_rt_schedule_displaced(qs_rt_context *host, qs_rt_actor *actor)
{
    enum { SLOW_PACE = 128 };
    if (QS_RT_UNLIKELY(qs_rt_stands(actor, QS_RT_HELD)) && host->rota.pace < SLOW_PACE)
        qs_rt_schedule_from_outside(host->runtime, actor);
    else
        qs_rt_schedule_last(host, actor);
}

/* With nothing else to run here, there is no point in waking another thread to take it. The service goes
 * where the next chores will find it, so that it gets its share of time however long the ring is. */
void qs_rt_schedule_again(qs_rt_context *host, qs_rt_actor *actor)
{
    if (qs_rt_ring_is_empty(host->queue) && !atomic_load_explicit(&host->queue->next, memory_order_relaxed)) {
        qs_rt_schedule_next(host, actor);
    } else if (actor == host->runtime->service) {
        share_first(&host->runtime->overflow, &actor, 1);
        qs_rt_announce(&host->runtime->parking);
    } else {
        qs_rt_schedule_last(host, actor);
    }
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

static size_t remove_first(qs_rt_shared_queue *list, qs_rt_actor **actors, size_t most)
{
    if (!atomic_load_explicit(&list->count, memory_order_relaxed))
        return 0;
    size_t count = 0;
    pthread_mutex_lock(&list->lock);
    for (; list->first && count < most; list->first = list->first->next_runnable)
        actors[count++] = list->first;
    list->count -= count;
    pthread_mutex_unlock(&list->lock);
    return count;
}

static qs_rt_actor *take_shared(qs_rt_context *host, qs_rt_shared_queue *list, size_t most)
{
    qs_rt_actor *actors[HALF_RING];
    return adopt(host, actors, remove_first(list, actors, most));
}

qs_rt_actor *qs_rt_take_urgent(qs_rt_context *host)
{
    return take_shared(host, &host->runtime->urgent, 1);
}

static size_t room_in_ring(const qs_rt_context *host, size_t most)
{
    const uint32_t room = QS_RT_RING - (host->queue->tail - host->queue->head);
    return room < most ? room + 1 : most;
}

qs_rt_actor *qs_rt_take_overflow(qs_rt_context *host)
{
    return take_shared(host, &host->runtime->overflow, room_in_ring(host, HALF_RING));
}

void qs_rt_admit_overflow(qs_rt_context *host)
{
    qs_rt_actor *actors[HALF_RING];
    const size_t room = room_in_ring(host, HALF_RING),
                 count = remove_first(&host->runtime->overflow, actors, room > 1 ? room - 1 : 1);
    for (size_t at = 0; at < count; at++)
        (actors[at] == host->runtime->service ? qs_rt_schedule_next : qs_rt_schedule_last)(host, actors[at]);
}

void qs_rt_schedule_in_order(qs_rt_context *host, qs_rt_actor *actor)
{
    share(&host->runtime->overflow, &actor, 1);
    qs_rt_announce(&host->runtime->parking);
}

qs_rt_actor *qs_rt_take_fresh(qs_rt_context *host, size_t most)
{
    most = room_in_ring(host, most < HALF_RING ? most : HALF_RING);
    qs_rt_actor *actor = take_shared(host, &host->runtime->fresh, most);
    return actor ? actor : take_shared(host, &host->runtime->overdue, most);
}

qs_rt_actor *qs_rt_take_overdue(qs_rt_context *host, size_t most)
{
    qs_rt_runtime *runtime = host->runtime;
    if (!runtime->overdue.count && runtime->fresh.count)
        make_overdue(runtime, NULL);
    return take_shared(host, &runtime->overdue, room_in_ring(host, most));
}

qs_rt_actor *qs_rt_steal(qs_rt_context *host, qs_rt_run_queue *victim)
{
    qs_rt_actor *actors[HALF_RING];
    return adopt(host, actors, qs_rt_ring_take(victim, actors, HALF_RING));
}

void qs_rt_stall(qs_rt_context *host)
{
    enum { LONGEST_NANOSECONDS = 200000 };
    qs_rt_actor *next = qs_rt_take_next(host->queue);
    if (next)
        qs_rt_schedule_last(host, next);
    if (host->runtime->options.threads > 1)
        nanosleep(&(struct timespec){0, (long)qs_random_below(&host->random, LONGEST_NANOSECONDS)}, NULL);
}
