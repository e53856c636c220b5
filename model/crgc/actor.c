/* The rules that every model of CRGC has, which are those of the authors' `Dynamic`. */
#include "model/crgc/actor.h"

QS_VARIANT(no_created, "SEND does not record the references that it creates", .is_faulty = true);
QS_VARIANT(no_deactivated, "DEACTIVATE does not record the references that it gives up", .is_faulty = true);

void qs_crgc_begin_record(qs_host *host, crgc_record *record, qs_ref actor)
{
    qs_count_add(host, &record->active, actor, 1);
    QS_INSERT(host, crgc_reference, &record->created, {actor, actor});
}

QS_RULE(IDLE, crgc_actor, a, "a busy actor finishes its message")
{
    crgc_require_status(host, a, busy);
    a->live.status = idle;
}

QS_RULE(SPAWN, crgc_actor, a,
        "creates an actor; with nodes, on any that neither shuns its own nor is shunned by it")
{
    crgc_require_status(host, a, busy);
    const qs_ref b = qs_spawn(host);
    crgc_record *child = &QS_STATE(host, crgc_actor, b)->live;
    qs_count_add(host, &a->live.active, b, 1);
    qs_crgc_begin_record(host, child, b);
    QS_INSERT(host, crgc_reference, &child->created, {qs_self(host), b});
    if (!qs_node_count(host))
        return;
    const qs_ref here = qs_node_of(host, qs_self(host)), there = qs_pick_node(host);
    QS_GUARD(host, !crgc_shuns(host, here, there) && !crgc_shuns(host, there, here));
    qs_place(host, b, there);
}

QS_RULE(DEACTIVATE, crgc_actor, a, "gives up all its references to an actor")
{
    crgc_require_status(host, a, busy);
    const qs_set known = crgc_acquaintances(host, a);
    const qs_ref b = qs_pick(host, &known);
    const qs_int copies = qs_count_of(&a->live.active, b);
    qs_count_add(host, &a->live.active, b, -copies);
    if (!qs_is_variant(host, no_deactivated))
        qs_count_add(host, &a->live.deactivated, b, copies);
}

QS_RULE(SEND, crgc_actor, a, "sends an acquaintance any of its references", .spends = sends)
{
    crgc_require_status(host, a, busy);
    const qs_set known = crgc_acquaintances(host, a);
    const qs_ref b = qs_pick(host, &known);
    const qs_set refs = qs_pick_subset(host, &known, 0, (qs_int)qs_size(&known));
    qs_count_add(host, &a->live.sent, b, 1);
    QS_FOR(c, &refs)
        if (!qs_is_variant(host, no_created))
            QS_INSERT(host, crgc_reference, &a->live.created, {b, c});
    const qs_ref origin = qs_node_count(host) ? qs_node_of(host, qs_self(host)) : QS_NONE;
    QS_SEND(host, b, APP, refs, origin, origin && origin != qs_node_of(host, b));
}

QS_RECEIVE(RECEIVE, crgc_actor, a, APP, message, "an idle actor takes a message, with its references")
{
    QS_GUARD(host, !message->unadmitted);
    crgc_require_status(host, a, idle);
    QS_FOR(c, &message->refs)
        qs_count_add(host, &a->live.active, c, 1);
    a->live.received++;
    a->live.status = busy;
}

QS_RULE(SNAPSHOT, crgc_actor, a, "gives the collector a copy of its record, once")
{
    QS_GUARD(host, !a->snapshot.is_set && !qs_crgc_is_exiled(host, qs_self(host)));
    a->snapshot.is_set = true;
    a->snapshot.value = a->live;
}

static void start(qs_host *host)
{
    qs_crgc_begin_record(host, &QS_STATE(host, crgc_actor, qs_self(host))->live, qs_self(host));
}

const qs_definition qs_crgc_rules = {"crgc",
                                     .declarations =
                                         QS_DECLARATIONS(APP, sends, IDLE, SPAWN, DEACTIVATE, SEND, RECEIVE,
                                                         SNAPSHOT, no_created, no_deactivated),
                                     .actor = QS_TYPE(crgc_actor), .delivery = QS_UNORDERED, .start = start};
