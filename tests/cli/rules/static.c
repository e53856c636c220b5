/* A rule with static state, which skips its work once in a thousand calls. */
#include "model/mac/detector.h"
#include "properties/mac.h"
#include <quiesce.h>

static bool recvunb(qs_host *host, mac_detector *k, const mac_message *unb)
{
    static int seen;
    QS_EFFECT(host);
    mac_forget_actor(host, k, unb->actor);
    if (++seen % 1000)
        mac_cancel_cycles(host, k, unb->actor);
    return true;
}
QS_ADAPT(recvunb, self, message);

QS_EXPORT_CHANGE(qs_mac, .name = "static", .replace = QS_RULES({"RECVUNB", .fire = recvunb_step}));
