/* The policy of a collector whose actors share no objects, never free themselves, and have nothing to do once
 * blocked. */
#ifndef QS_RUNTIME_COLLECTORS_PLAIN_H
#define QS_RUNTIME_COLLECTORS_PLAIN_H

#include "runtime/host/step.h"

enum { RELEASES_EARLY = false };

QS_RT_INLINE void before_send(qs_host *host, const qs_set *payload)
{
    (void)host, (void)payload;
}

QS_RT_INLINE void after_send(qs_host *host)
{
    (void)host;
}

QS_RT_INLINE bool try_to_free(qs_host *host)
{
    (void)host;
    return false;
}

QS_RT_INLINE bool is_last_chance_to_collect(const qs_rt_actor *actor, const rule_message *next)
{
    (void)actor, (void)next;
    return false;
}

#endif
