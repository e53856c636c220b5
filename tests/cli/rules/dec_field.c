/* MAC whose DEC carries an amount, which RECVDEC takes twice. */
#include "model/mac/actor.h"
#include "properties/mac.h"
#include <quiesce.h>

static bool gc(qs_host *host, mac_actor *a, const qs_set *unused)
{
    QS_EXPECT(host, a->status == MAC_RUNNING && qs_size(unused) && mac_are_unused(a, unused),
              "the set cannot be released");
    QS_EFFECT(host);
    QS_MEMBERS(b, unused) {
        qs_remove(host, &a->external, b);
        qs_send(host, b, &(mac_message){.kind = MAC_DEC, .count = 1}); /* The fields of DEC omit `count`. */
    }
    return true;
}

static bool recvdec(qs_host *host, mac_actor *a, const mac_message *dec)
{
    QS_EFFECT(host);
    a->count -= 1 + dec->count; /* This takes 2. */
    mac_wake(host, a);
    return true;
}
QS_ADAPT(gc, self, &args->set);
QS_ADAPT(recvdec, self, message);

QS_EXPORT_CHANGE(qs_mac, .name = "dec-field",
                 .replace = QS_RULES({"GC", .fire = gc_step}, {"RECVDEC", .fire = recvdec_step}));
