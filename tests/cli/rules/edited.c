/* The built-in RECVUNB. Delete the line marked EDIT, and it is faulty. */
#include "model/mac/detector.h"
#include "properties/mac.h"
#include <quiesce.h>

static bool recvunb(qs_host *host, mac_detector *k, const mac_message *unb)
{
    QS_EFFECT(host);
    mac_forget_actor(host, k, unb->actor);
    mac_cancel_cycles(host, k, unb->actor); /* EDIT */
    return true;
}
QS_ADAPT(recvunb, self, message);

QS_EXPORT_CHANGE(qs_mac, .name = "mine", .replace = QS_RULES({"RECVUNB", .fire = recvunb_step}));
