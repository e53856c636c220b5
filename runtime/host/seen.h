/* What a checked run's behaviour can reach, by the links that the rules have been told of. It is found once
 * for the behaviour, since a guard asks for each link that the program makes. */
#ifndef QS_RUNTIME_HOST_SEEN_H
#define QS_RUNTIME_HOST_SEEN_H

#include "runtime/core/map.h"

/* Pushes what the rules were last told that the object holds. */
void qs_rt_push_linked(qs_rt_context *host, qs_stack *stack, qs_ref object);

/* The answer is remembered, so the caller takes no step that loses an address unless it tells of that below.
 */
bool qs_rt_roots_reach(qs_rt_context *host, const qs_set *roots, qs_ref address);

/* For a new object. */
static inline void qs_rt_gain_reach(qs_rt_context *host, qs_ref object)
{
    if (host->reached.count)
        qs_rt_set_add(host, &host->reached, object);
}

static inline void qs_rt_lose_reach(qs_rt_context *host, qs_ref address)
{
    qs_rt_map_erase(host, &host->reached, sizeof address, address);
}

static inline void qs_rt_forget_reach(qs_rt_context *host)
{
    qs_rt_map_clear(host, &host->reached);
}

#endif
