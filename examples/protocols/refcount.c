/* Distributed reference counting: each actor counts the references to it, and is collected at zero. */
#include <quiesce.h>

QS_STRUCT(actor, (qs_int, count), (qs_set, holds));
QS_MESSAGE(REF, (qs_ref, target));
QS_MESSAGE(INC);
QS_MESSAGE(DEC);
QS_BUDGET(shares, 1, "SHARE steps in a run");

QS_RULE(CREATE, actor, a, "creates an actor, and holds it")
{
    const qs_ref b = qs_spawn(host);
    QS_STATE(host, actor, b)->count = 1;
    qs_add(host, &a->holds, b);
}

QS_RULE(SHARE, actor, a, "sends b a reference to c", .spends = shares)
{
    const qs_ref b = qs_pick(host, &a->holds), c = qs_pick(host, &a->holds);
    QS_GUARD(host, b != c);
    QS_SEND(host, c, INC);
    QS_SEND(host, b, REF, c);
}

QS_RULE(DROP, actor, a, "gives up its reference to b")
{
    const qs_ref b = qs_pick(host, &a->holds);
    QS_SEND(host, b, DEC);
    qs_remove(host, &a->holds, b);
}

QS_RECEIVE(RECVREF, actor, a, REF, ref, "takes a reference", .is_housekeeping = true)
{
    if (!qs_add(host, &a->holds, ref->target))
        QS_SEND(host, ref->target, DEC); /* It had one already. */
}

QS_RECEIVE(RECVINC, actor, a, INC, inc, "raises its count", .is_housekeeping = true)
{
    a->count++;
}

QS_RECEIVE(RECVDEC, actor, a, DEC, dec, "lowers its count", .is_housekeeping = true)
{
    if (--a->count > 0)
        return;
    QS_FOR(b, &a->holds)
        QS_SEND(host, b, DEC);
    qs_collect(host, qs_self(host));
}

QS_INVARIANT(safe, "nothing holds a collected actor, or writes to one")
{
    QS_EACH_ACTOR(host, a)
        QS_FOR(b, &QS_STATE(host, actor, a)->holds)
            if (qs_process_of(world, b)->collected)
                return qs_refute(host, "%s holds %s, which was collected", qs_name(host, a),
                                 qs_name(host, b));
    QS_IN_FLIGHT(mail, world)
        if (qs_process_of(world, mail->to)->collected)
            return qs_refute(host, "%s is on its way to %s, which was collected",
                             qs_message_name(host, mail->message), qs_name(host, mail->to));
    return true;
}

QS_EXPORT_PROTOCOL("refcount", "distributed reference counting", .actor = QS_TYPE(actor), .actors = 3);
