/* The rules that the authors' `Exile` adds: messages between nodes are admitted or dropped, and nodes shun
 * each other. */
#include "model/crgc/actor.h"

QS_VARIANT(silent_drop, "DETECT_DROPPED does not count the message as received", .is_faulty = true);

static void replace_ingress(qs_host *host, crgc_ingresses *all, crgc_ingress ingress)
{
    QS_DELETE(host, crgc_ingress, all, crgc_ingress_in(all, ingress.from, ingress.to));
    QS_INSERT(host, crgc_ingress, all, ingress);
}

static void admit(qs_host *host, const APP_message *message)
{
    crgc_ingresses *all = &QS_SHARED(host, crgc_shared)->ingress;
    crgc_ingress ingress = crgc_ingress_in(all, message->origin, qs_node_of(host, qs_self(host)));
    QS_GUARD(host, !ingress.shunned);
    qs_count_add(host, &ingress.messages, qs_self(host), 1);
    QS_FOR(c, &message->refs)
        QS_INSERT(host, crgc_reference, &ingress.references, {qs_self(host), c});
    replace_ingress(host, all, ingress);
}

QS_RECEIVE(ADMIT, crgc_actor, a, APP, message, "its node counts a message from another node, and lets it in")
{
    QS_GUARD(host, message->unadmitted && !qs_crgc_is_exiled(host, qs_self(host)));
    admit(host, message);
    QS_SEND(host, qs_self(host), APP, message->refs, message->origin);
}

QS_RECEIVE(DROP, crgc_actor, a, APP, message,
           "a message to it is lost; one from another node is first admitted")
{
    QS_GUARD(host, !qs_crgc_is_exiled(host, qs_self(host)));
    if (message->unadmitted)
        admit(host, message);
    QS_INSERT(host, crgc_dropped, &a->dropped, {message->refs, message->origin});
}

QS_RULE(DETECT_DROPPED, crgc_actor, a,
        "an idle actor hears of a dropped message, and deactivates its references")
{
    const crgc_dropped message = QS_PICK(host, crgc_dropped, &a->dropped);
    crgc_require_status(host, a, idle);
    QS_DELETE(host, crgc_dropped, &a->dropped, message);
    a->live.received += !qs_is_variant(host, silent_drop);
    QS_FOR(c, &message.refs)
        qs_count_add(host, &a->live.deactivated, c, 1);
}

QS_RULE(INGRESS_SNAPSHOT, crgc_node, n,
        "gives the collector what it has let in from a node, if that has changed")
{
    QS_GUARD(host, !qs_crgc_is_exiled(host, qs_self(host)));
    const qs_ref from = qs_pick_node(host);
    const crgc_ingress now = crgc_ingress_in(&QS_SHARED(host, crgc_shared)->ingress, from, qs_self(host)),
                       before = crgc_ingress_in(&n->snapshots, from, qs_self(host));
    QS_GUARD(host, !QS_EQUAL(crgc_ingress, now, before));
    replace_ingress(host, &n->snapshots, now);
}

QS_RULE(SHUN, crgc_node, n, "lets nothing more in from another node")
{
    QS_GUARD(host, !qs_crgc_is_exiled(host, qs_self(host)));
    crgc_ingresses *all = &QS_SHARED(host, crgc_shared)->ingress;
    crgc_ingress ingress = crgc_ingress_in(all, qs_pick_node(host), qs_self(host));
    QS_GUARD(host, ingress.from != ingress.to && !ingress.shunned);
    ingress.shunned = true;
    replace_ingress(host, all, ingress);
}

const qs_definition qs_crgc_exile_rules = {
    "crgc-exile", .base = &qs_crgc_monitors_rules,
    QS_DECLARATIONS(ADMIT, DROP, DETECT_DROPPED, INGRESS_SNAPSHOT, SHUN, silent_drop),
    .node = QS_TYPE(crgc_node), .nodes = 2};
