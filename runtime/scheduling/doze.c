#include "runtime/scheduling/doze.h"
#include "runtime/scheduling/post.h"

enum { LOOK_AHEAD = 4 };

static void rouse_oldest(qs_rt_context *host, bool insists)
{
    qs_rt_actor *actor = host->dozing[host->doze_head++ % QS_RT_DOZE_SLOTS];
    if (qs_rt_dozing(host) > LOOK_AHEAD)
        qs_rt_prefetch_actor(host->dozing[(host->doze_head + LOOK_AHEAD) % QS_RT_DOZE_SLOTS]);
    if (host->collector->is_checked && qs_rt_strikes(host, QS_RT_FORGET_IDLE))
        return;
    if (!qs_rt_mailbox_claim(actor)) {
        qs_rt_post_tag(host, actor, QS_RT_NUDGE);
        return;
    }
    actor->is_listed = false;
    host->collector->turn(host, actor, insists || !actor->is_stirred);
}

void qs_rt_rouse_dozers(qs_rt_context *host, uint32_t count, bool insists)
{
    for (; count > 0; count--)
        rouse_oldest(host, insists);
}
