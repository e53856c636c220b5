/* A rule that follows a null pointer when an ACK is stale. */
#include "model/mac/detector.h"
#include "properties/mac.h"
#include <quiesce.h>

static bool recvack(qs_host *host, mac_detector *k, const mac_message *ack)
{
    QS_EFFECT(host);
    qs_add(host, &QS_GET(mac_cycle, &k->cycles, ack->token)->confirmed, ack->actor);
    return true;
}
QS_ADAPT(recvack, self, message);

QS_EXPORT_CHANGE(qs_mac, .name = "crash", .replace = QS_RULES({"RECVACK", .fire = recvack_step}));
