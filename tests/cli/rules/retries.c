/* MAC whose detector mints tokens for ever, and has a bug at one late value of its serial. */
#include "model/mac/actor.h"
#include "model/mac/detector.h"
#include "properties/mac.h"
#include <quiesce.h>

static bool recvcnf(qs_host *host, mac_actor *a, const mac_message *cnf)
{
    QS_EFFECT(host);
    mac_wake(host, a);
    return mac_recvcnf(host, cnf);
}
QS_ADAPT(recvcnf, self, message);

static bool detect(qs_host *host, mac_detector *k, const qs_set *actors)
{
    QS_REQUIRE(host, qs_size(actors) == 1, "it takes one actor at a time");
    return mac_detect(host, k, actors);
}
QS_ADAPT(detect, self, &args->set);

static bool recvunb(qs_host *host, mac_detector *k, const mac_message *unb)
{
    QS_EFFECT(host);
    if (k->next_token != 32 || qs_size(&k->cycles) != 2)
        return mac_recvunb(host, k, unb);
    mac_forget_actor(host, k, unb->actor);
    return true;
}
QS_ADAPT(recvunb, self, message);

QS_EXPORT_CHANGE(qs_mac, .name = "retries",
                 .replace = QS_RULES({"RECVCNF", .fire = recvcnf_step}, {"DETECT", .fire = detect_step},
                                     {"RECVUNB", .fire = recvunb_step}));
