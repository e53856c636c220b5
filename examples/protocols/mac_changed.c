/* MAC with a harmless change, as a user would make it: RECVINC wakes the actor before it counts. */
#include <quiesce.h>

#include "model/mac/actor.h"
#include "properties/mac.h"

static bool recvinc(qs_host *host, mac_actor *a)
{
    QS_EFFECT(host);
    mac_wake(host, a);
    a->count++;
    return true;
}
QS_ADAPT(recvinc, self);

QS_EXPORT_CHANGE(qs_mac, .name = "mac-changed", .replace = QS_RULES({"RECVINC", .fire = recvinc_step}));
