/* An idle actor with a small heap dozes before it collects that heap and blocks, in case more mail comes.
 * Each thread lists those that went idle on it. */
#ifndef QS_RUNTIME_SCHEDULING_DOZE_H
#define QS_RUNTIME_SCHEDULING_DOZE_H

#include "runtime/core/core.h"

static inline uint32_t qs_rt_dozing(const qs_rt_context *host)
{
    return host->doze_tail - host->doze_head;
}

/* For the holder of an actor that has no mail, and has yet to block. */
static inline void qs_rt_let_doze(qs_rt_context *host, qs_rt_actor *actor)
{
    actor->is_stirred = actor->is_listed;
    if (actor->is_listed)
        return;
    actor->is_listed = true;
    host->dozing[host->doze_tail++ % QS_RT_DOZE_SLOTS] = actor;
}

/* Gives a turn to each of the oldest so many. One that has had mail since it was listed goes round again,
 * unless the caller `insists`. */
void qs_rt_rouse_dozers(qs_rt_context *host, uint32_t count, bool insists);

/* Comes before each turn. */
static inline void qs_rt_make_room_to_doze(qs_rt_context *host)
{
    /* Several go at once, since their reports all go to one mailbox. */
    enum { SLACK = 8, AT_ONCE = 64 };
    while (QS_RT_UNLIKELY(qs_rt_dozing(host) > QS_RT_DOZE_SLOTS - SLACK))
        qs_rt_rouse_dozers(host, AT_ONCE, false);
}

#endif
