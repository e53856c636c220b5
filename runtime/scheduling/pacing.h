/* When the service looks for garbage, and how a program is kept from making garbage faster than that. A
 * report is an idle actor's message to the service. The service is crowded once it is too many reports
 * behind, and threads that have spawned much since its last look then let their new actors, and those that
 * spawn them, wait for its next. All threads do so once much has been allocated since that look. */
#ifndef QS_RUNTIME_SCHEDULING_PACING_H
#define QS_RUNTIME_SCHEDULING_PACING_H

#include "runtime/core/core.h"

enum {
    QS_RT_MUCH_ALLOCATION = 4 << 20,
    QS_RT_LEAST_ALLOWED_ALLOCATION = 32 << 20,
    QS_RT_REPORTS_AT_ONCE = 64,
    QS_RT_LEAST_ALLOWED_REPORTS = 16384
};

static inline void qs_rt_count_report(qs_rt_context *host)
{
    if (++host->reports % QS_RT_REPORTS_AT_ONCE == 0)
        atomic_fetch_add_explicit(&host->runtime->pacing.reports, QS_RT_REPORTS_AT_ONCE,
                                  memory_order_relaxed);
}

bool qs_rt_has_spawned_much(qs_rt_context *host);

/* These counts are only hints, so no order among them matters. */
static inline bool qs_rt_is_crowded(qs_rt_context *host)
{
    const qs_rt_pacing *pacing = &host->runtime->pacing;
    return QS_RT_UNLIKELY(atomic_load_explicit(&pacing->allocated, memory_order_relaxed) >
                          atomic_load_explicit(&pacing->allowed_allocation, memory_order_relaxed)) ||
           (QS_RT_UNLIKELY(atomic_load_explicit(&pacing->reports, memory_order_relaxed) >
                           atomic_load_explicit(&pacing->allowed_reports, memory_order_relaxed)) &&
            qs_rt_has_spawned_much(host));
}

/* An actor's weight does not show what its children hold, or what is behind a frozen root. So one that gains
 * either collects its heap whenever the run has allocated enough to pay for that. `work` is about how many
 * addresses its trace would meet. */
static inline bool qs_rt_should_release(qs_rt_context *host, size_t work)
{
    enum { BYTES_AN_ADDRESS = 1024 };
    const uint64_t allocated = atomic_load_explicit(&host->runtime->pacing.allocated, memory_order_relaxed);
    if (allocated - host->allocated_at_release <= QS_RT_MUCH_ALLOCATION + work * BYTES_AN_ADDRESS)
        return false;
    host->allocated_at_release = allocated;
    return true;
}

/* Whether the service has news that it has not looked at, and will. */
static inline bool qs_rt_service_has_news(const qs_rt_runtime *runtime)
{
    return atomic_load_explicit(&runtime->pacing.has_news, memory_order_relaxed);
}

/* Wakes the service if it has such news, and its next look is due. */
void qs_rt_remind_service(qs_rt_context *host, double now);

/* The rest are for the service's holder. Its table has `size` entries. */

void qs_rt_keep_waiting(qs_rt_context *host, qs_rt_actor *waiter);
bool qs_rt_is_time_to_look(qs_rt_context *host, size_t size);
void qs_rt_begin_look(qs_rt_context *host);
/* `size` is that at the start, and counts the garbage that the look found. */
void qs_rt_end_look(qs_rt_context *host, size_t size, size_t garbage);

#endif
