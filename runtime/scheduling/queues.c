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

void qs_rt_schedule_last(qs_rt_context *host, qs_rt_actor *actor)
{
    if (!qs_rt_ring_push(host->queue, actor)) {
        qs_rt_actor *spilled[HALF_RING + 1];
        const uint32_t count = qs_rt_ring_take(host->queue, spilled, HALF_RING);
        spilled[count] = actor;
        share(&host->runtime->overflow, spilled, count + 1);
    }
    qs_rt_announce(&host->runtime->parking);
}

void qs_rt_schedule_from_outside(qs_rt_runtime *runtime, qs_rt_actor *actor)
{
    share(&runtime->urgent, &actor, 1);
    qs_rt_announce(&runtime->parking);
}

/* With nothing else to run here, there is no point in waking another thread to take it. */
void qs_rt_schedule_again(qs_rt_context *host, qs_rt_actor *actor)
{
    if (qs_rt_ring_is_empty(host->queue) && !atomic_load_explicit(&host->queue->next, memory_order_relaxed))
        qs_rt_schedule_next(host, actor);
    else
        qs_rt_schedule_last(host, actor);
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

static qs_rt_actor *take_shared(qs_rt_context *host, qs_rt_shared_queue *list, size_t most)
{
    if (!atomic_load_explicit(&list->count, memory_order_relaxed))
        return NULL;
    qs_rt_actor *actors[HALF_RING];
    size_t count = 0;
    pthread_mutex_lock(&list->lock);
    for (; list->first && count < most; list->first = list->first->next_runnable)
        actors[count++] = list->first;
    list->count -= count;
    pthread_mutex_unlock(&list->lock);
    return adopt(host, actors, count);
}

qs_rt_actor *qs_rt_take_urgent(qs_rt_context *host)
{
    return take_shared(host, &host->runtime->urgent, 1);
}

qs_rt_actor *qs_rt_take_overflow(qs_rt_context *host)
{
    const uint32_t room = QS_RT_RING - (host->queue->tail - host->queue->head);
    return take_shared(host, &host->runtime->overflow, room < HALF_RING ? room + 1 : HALF_RING);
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
