#include "runtime/scheduling/naps.h"
#include "model/clock.h"
#include "runtime/heap/heap.h"
#include "runtime/scheduling/queues.h"

/* An actor that gets mail in each of this many naps collects its heap all the same. */
enum { MOST_NAPS = 16 };
static const double SHORTEST_NAP = 0.01, SECONDS_AN_ADDRESS = 250e-9;

bool qs_rt_has_napped(qs_rt_context *host, qs_rt_actor *actor, size_t work)
{
    qs_rt_nap *nap = &qs_rt_heap_of(host, actor)->nap;
    if (nap->is_on) {
        nap->is_stirred = true;
        return false;
    }
    const bool is_enough = nap->is_over && (!nap->is_stirred || nap->count >= MOST_NAPS);
    nap->is_over = nap->is_stirred = false;
    nap->count = is_enough ? 0 : (uint8_t)(nap->count + (nap->count < MOST_NAPS));
    if (is_enough)
        return true;
    nap->is_on = true;
    nap->ends = qs_now() + SHORTEST_NAP + (double)work * SECONDS_AN_ADDRESS;
    qs_rt_naps *naps = &host->runtime->naps;
    pthread_mutex_lock(&naps->lock);
    qs_rt_list_add(&naps->list, &nap->link);
    naps->count++;
    pthread_mutex_unlock(&naps->lock);
    return false;
}

/* Under the lock, for the actor's holder. */
static void end_nap(qs_rt_naps *naps, qs_rt_nap *nap)
{
    qs_rt_list_remove(&nap->link);
    naps->count--;
    nap->is_on = false;
    nap->is_over = true;
}

void qs_rt_cancel_nap(qs_rt_context *host, qs_rt_actor *actor)
{
    if (!actor->heap || !actor->heap->nap.is_on)
        return;
    qs_rt_naps *naps = &host->runtime->naps;
    pthread_mutex_lock(&naps->lock);
    end_nap(naps, &actor->heap->nap);
    pthread_mutex_unlock(&naps->lock);
}

/* The lock keeps each actor from being freed. One that is busy is tried again the next time. */
void qs_rt_rouse_nappers(qs_rt_context *host, bool insists)
{
    if (!qs_rt_has_nappers(host->runtime))
        return;
    qs_rt_naps *naps = &host->runtime->naps;
    const double now = qs_now();
    pthread_mutex_lock(&naps->lock);
    for (qs_rt_link *link = naps->list, *next; link; link = next) {
        next = link->next;
        qs_rt_nap *nap = (qs_rt_nap *)link;
        if ((!insists && now < nap->ends) || !qs_rt_mailbox_claim(nap->actor))
            continue;
        end_nap(naps, nap);
        if (insists)
            nap->count = MOST_NAPS;
        qs_rt_schedule_last(host, nap->actor);
    }
    pthread_mutex_unlock(&naps->lock);
}
