/* DELREF also sends a DEC, yet the declarations still call it dead. */
#include "model/mac/actor.h"
#include "properties/mac.h"
#include "properties/reducible.h"
#include <quiesce.h>

static bool delref(qs_host *host, mac_actor *a, qs_ref b)
{
    QS_REQUIRE(host, a->status == MAC_RUNNING && qs_has(&a->heap, b), "the reference cannot be dropped");
    QS_EFFECT(host);
    qs_remove(host, &a->heap, b);
    qs_send(host, b, &(mac_message){.kind = MAC_DEC});
    return true;
}
QS_ADAPT(delref, self, args->x);

QS_EXPORT_CHANGE(qs_mac, .name = "delref-dec", .replace = QS_RULES({"DELREF", .fire = delref_step}),
                 .reducible = &qs_mac_reducible);
