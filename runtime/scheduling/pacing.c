#include "runtime/scheduling/pacing.h"
#include "model/clock.h"
#include "runtime/scheduling/post.h"

enum {
    FEWEST_CHANGES = 1024,
    MUCH_SPAWNING = 2048,
    LOOK_ODDS = 2,
    FRUITFUL_SHARE = 8,
    BYTES_AN_ENTRY = 4096
};
/* The second is about twenty times what a look takes. */
static const double SHORTEST_INTERVAL = 0.005, INTERVAL_AN_ENTRY = 2e-6;

bool qs_rt_has_spawned_much(qs_rt_context *host)
{
    const uint32_t looks = atomic_load_explicit(&host->runtime->pacing.looks, memory_order_relaxed);
    if (looks != host->looks) {
        host->looks = looks;
        host->spawned_at_look = host->tally.spawned;
    }
    return host->tally.spawned - host->spawned_at_look > MUCH_SPAWNING;
}

static bool is_due(const qs_rt_pacing *pacing, double now)
{
    return now >= atomic_load_explicit(&pacing->next_look, memory_order_relaxed);
}

void qs_rt_remind_service(qs_rt_context *host, double now)
{
    qs_rt_runtime *runtime = host->runtime;
    if (qs_rt_service_has_news(runtime) && qs_rt_mailbox_peek(runtime->service) == QS_RT_IDLE &&
        is_due(&runtime->pacing, now))
        qs_rt_post_tag(host, runtime->service, QS_RT_TICK);
}

void qs_rt_keep_waiting(qs_rt_context *host, qs_rt_actor *waiter)
{
    qs_rt_pacing *pacing = &host->runtime->pacing;
    waiter->next_runnable = NULL;
    *(pacing->waiters ? &pacing->last_waiter->next_runnable : &pacing->waiters) = waiter;
    pacing->last_waiter = waiter;
}

static uint64_t allocated(const qs_rt_pacing *pacing)
{
    return atomic_load_explicit(&pacing->allocated, memory_order_relaxed);
}

/* A look costs as much as the table is large, so waiting for about as many changes keeps the total linear. A
 * few actors may hold much memory, so it also looks once enough has been allocated, or enough time has
 * passed. */
bool qs_rt_is_time_to_look(qs_rt_context *host, size_t size)
{
    const qs_rt_pacing *pacing = &host->runtime->pacing;
    if (pacing->is_quiescent || pacing->waiters ||
        (pacing->changes >= FEWEST_CHANGES &&
         pacing->changes >= (pacing->was_fruitless ? 2 * size : size / 2)))
        return true;
    return pacing->changes && (allocated(pacing) - pacing->allocated_at_look > size * BYTES_AN_ENTRY ||
                               is_due(pacing, qs_now()) || qs_rt_chance(host, LOOK_ODDS));
}

void qs_rt_begin_look(qs_rt_context *host)
{
    host->runtime->pacing.changes = 0;
    host->runtime->pacing.is_quiescent = false;
    host->runtime->pacing.allocated_at_look = allocated(&host->runtime->pacing);
    host->tally.attempts++;
}

void qs_rt_end_look(qs_rt_context *host, size_t size, size_t garbage)
{
    qs_rt_pacing *pacing = &host->runtime->pacing;
    size -= garbage;
    pacing->was_fruitless = garbage < size / FRUITFUL_SHARE;
    atomic_store_explicit(&pacing->next_look, qs_now() + SHORTEST_INTERVAL + (double)size * INTERVAL_AN_ENTRY,
                          memory_order_relaxed);
    atomic_store_explicit(&pacing->allowed_reports,
                          pacing->reports_taken + QS_RT_LEAST_ALLOWED_REPORTS + 2 * size,
                          memory_order_relaxed);
    atomic_store_explicit(&pacing->allowed_allocation,
                          allocated(pacing) + QS_RT_LEAST_ALLOWED_ALLOCATION +
                              4 * (size + garbage) * BYTES_AN_ENTRY,
                          memory_order_relaxed);
    atomic_fetch_add_explicit(&pacing->looks, 1, memory_order_relaxed);
    while (pacing->waiters) {
        qs_rt_actor *waiter = pacing->waiters;
        pacing->waiters = waiter->next_runnable;
        qs_rt_schedule_in_order(host, waiter);
    }
}
