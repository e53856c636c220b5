/* What a thread does between turns, now and then:
 *
 * - each millisecond, it takes over what waits behind another thread's long behaviour;
 * - each tick, it rouses the actors that have dozed or napped enough, and reminds the service;
 * - each tidying, it gives free memory back;
 * - each few MiB that it allocates, it rouses its dozing actors, since a few of them may hold all of that;
 * - after a surge, it rouses its dozing actors and all napping ones. */
#ifndef QS_RUNTIME_SCHEDULING_CHORES_H
#define QS_RUNTIME_SCHEDULING_CHORES_H

#include "runtime/scheduling/pacing.h"

static inline bool qs_rt_has_chores(const qs_rt_context *host)
{
    return host->messages - host->rota.done_at >= host->rota.pace ||
           host->allocated >= QS_RT_MUCH_ALLOCATION ||
           host->rota.surges != qs_rt_surges(&host->runtime->depot);
}

static inline void qs_rt_begin_turn(qs_rt_context *host)
{
    host->turn.start = host->messages;
    host->turn.limit = host->rota.pace;
    host->turn.spawned = host->tally.spawned;
    host->unsent_bytes = 0;
}

/* The pace is that of all the thread's actors. One whose messages are quicker than that may go on. */
bool qs_rt_extend_turn(qs_rt_context *host);

void qs_rt_open_rota(qs_rt_context *host);
void qs_rt_do_chores(qs_rt_context *host);
/* How long an idle thread may sleep before it has chores, or 0 if for ever. */
double qs_rt_seconds_to_chores(const qs_rt_context *host);
bool qs_rt_are_timed_chores_due(const qs_rt_context *host);
/* After a sleep, which says nothing of how long messages take. */
void qs_rt_do_chores_on_waking(qs_rt_context *host);

#endif
