/* A job on a stack of its own, which gives way after each slice of time and may go on on another thread. The
 * service takes its long steps so. No one else touches its state, so to the rules each is still one step. */
#ifndef QS_RUNTIME_CORE_FIBER_H
#define QS_RUNTIME_CORE_FIBER_H

#include "runtime/core/core.h"

static const double QS_RT_SLICE_SECONDS = 500e-6;

typedef void qs_rt_job(qs_rt_context *host);

/* Runs the first slice. The job gets the fiber's own host, with the same `self`. No other job is unfinished.
 */
void qs_rt_start_job(qs_rt_context *host, qs_rt_job *job);
bool qs_rt_has_job(const qs_rt_runtime *runtime);
void qs_rt_continue_job(qs_rt_context *host);
void qs_rt_fiber_close(qs_rt_runtime *runtime);

/* `work` is in rounds of a loop. */
void qs_rt_count_job_work(qs_rt_context *host, size_t work);

/* Comes in each round of a loop that may be long, where the host holds no lock. */
static inline void qs_rt_give_way(qs_rt_context *host)
{
    if (QS_RT_UNLIKELY(host->fiber))
        qs_rt_count_job_work(host, 1);
}

#endif
