/* MAC with a cheaper RECVUNB: the detector forgets the actor, and does not search for its cycles. */
#include <quiesce.h>

#include "model/mac/detector.h"
#include "properties/mac.h"

static bool recvunb(qs_host *host, mac_detector *k, const mac_message *unb)
{
    QS_EFFECT(host);
    mac_forget_actor(host, k, unb->actor);
    return true;
}
QS_ADAPT(recvunb, self, message);

QS_EXPORT_CHANGE(qs_mac, .name = "mac-keep-cycles", .replace = QS_RULES({"RECVUNB", .fire = recvunb_step}));
