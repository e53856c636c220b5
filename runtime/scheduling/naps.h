/* An idle actor with a large heap naps before it collects that heap, for far longer than the collection will
 * take. So tracing takes a small share of its time, however often it goes idle. A nap does not keep an actor
 * alive. */
#ifndef QS_RUNTIME_SCHEDULING_NAPS_H
#define QS_RUNTIME_SCHEDULING_NAPS_H

#include "runtime/core/core.h"

/* For the holder of an actor that has no mail. True if it should collect its heap now, and otherwise it naps.
 * `work` is about how many addresses a trace would meet. */
bool qs_rt_has_napped(qs_rt_context *host, qs_rt_actor *actor, size_t work);
/* For the holder of an actor that is to be freed. */
void qs_rt_cancel_nap(qs_rt_context *host, qs_rt_actor *actor);

/* Schedules the idle actors whose naps have ended, or all of them if the caller `insists`. */
void qs_rt_rouse_nappers(qs_rt_context *host, bool insists);

static inline bool qs_rt_has_nappers(const qs_rt_runtime *runtime)
{
    return atomic_load_explicit(&runtime->naps.count, memory_order_relaxed) != 0;
}

#endif
