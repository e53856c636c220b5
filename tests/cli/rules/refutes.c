/* RECVDEC asserts that a count never reaches 0, which it does in 3 steps. */
#include "model/mac/actor.h"
#include "properties/mac.h"
#include <quiesce.h>

static bool recvdec(qs_host *host, mac_actor *a)
{
    QS_EFFECT(host);
    if (a->count == 1)
        qs_refute(host, "the last reference to %s is gone", qs_name(host, qs_self(host)));
    return mac_recvdec(host, a);
}
QS_ADAPT(recvdec, self);

QS_EXPORT_CHANGE(qs_mac, .name = "refutes", .replace = QS_RULES({"RECVDEC", .fire = recvdec_step}));
