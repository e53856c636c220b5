/* In this orca-mac an idle actor may send, but the inherited `choose` offers it nothing. */
#include "model/weighted/actor.h"
#include "properties/weighted.h"
#include <quiesce.h>

static bool send(qs_host *host, orca_actor *a, qs_ref b, const qs_set *payload)
{
    QS_EXPECT(host, qs_is_actor(b) && orca_sees(host, a, b), "the receiver is not seen");
    QS_EXPECT(host, orca_sees_all(host, a, payload), "an address is not seen");
    QS_EXPECT(host, (qs_int)qs_size(payload) <= qs_bound(host, ORCA_PAYLOAD), "the set is too large");
    QS_EFFECT(host);
    qs_set scratch = {0};
    orca_send_app(host, &a->rc, b, payload, orca_trace(host, payload, ORCA_TRACE, &scratch));
    qs_clear(host, &scratch);
    return true;
}
QS_ADAPT(send, self, args->x, &args->set);

QS_EXPORT_CHANGE(qs_orca_mac, .name = "idle-send", .replace = QS_RULES({"SEND", .fire = send_step}));
