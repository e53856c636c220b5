/* Weighted reference counting, with all that a real program does: it sends any number of references, its own
 * among them, as often as it likes. */
#include <quiesce.h>

QS_STRUCT(actor, (qs_int, count), (qs_counts, holds), (qs_bool, is_idle));
QS_MESSAGE(APP, (qs_counts, weights));
QS_MESSAGE(INC, (qs_int, weight));
QS_MESSAGE(DEC, (qs_int, weight));
QS_BUDGET(sends, 1, "SEND steps in a run");
QS_CONSTANT(weight, 2, 1, 1 << 20, "units of weight in a new reference");

QS_RULE(CREATE, actor, a, "creates an actor, and holds it")
{
    QS_GUARD(host, !a->is_idle);
    const qs_ref b = qs_spawn(host);
    QS_STATE(host, actor, b)->count = qs_value(host, weight);
    qs_count_add(host, &a->holds, b, qs_value(host, weight));
}

/* An actor makes weight for itself. For another, it gives half of its own, or asks for more if it has too
 * little. */
static qs_int weight_to_give(qs_host *host, actor *a, qs_ref c)
{
    const qs_int half = qs_count_of(&a->holds, c) / 2, full = qs_value(host, weight);
    if (c == qs_self(host))
        a->count += full;
    else if (half == 0)
        QS_SEND(host, c, INC, full);
    qs_count_add(host, &a->holds, c, -half);
    return half ? half : full;
}

QS_RULE(SEND, actor, a, "sends b any references", .spends = sends)
{
    QS_GUARD(host, !a->is_idle);
    qs_set known = QS_KEYS(host, qs_count, &a->holds);
    qs_add(host, &known, qs_self(host));
    const qs_ref b = qs_pick(host, &known);
    const qs_set refs = qs_pick_subset(host, &known, 0, (qs_int)qs_size(&known));
    qs_counts weights = {0};
    QS_FOR(c, &refs)
        qs_count_add(host, &weights, c, weight_to_give(host, a, c));
    QS_SEND(host, b, APP, weights);
}

QS_RECEIVE(RECEIVE, actor, a, APP, app, "takes references, and is busy", .is_housekeeping = true)
{
    QS_GUARD(host, a->is_idle);
    QS_EACH(const qs_count, ref, &app->weights) {
        if (ref->key == qs_self(host))
            a->count -= ref->count;
        else
            qs_count_add(host, &a->holds, ref->key, ref->count);
    }
    a->is_idle = false;
}

QS_RULE(DROP, actor, a, "gives up its reference to b")
{
    const qs_set held = QS_KEYS(host, qs_count, &a->holds);
    const qs_ref b = qs_pick(host, &held);
    QS_SEND(host, b, DEC, qs_count_of(&a->holds, b));
    QS_ERASE(host, qs_count, &a->holds, b);
}

QS_RULE(IDLE, actor, a, "ends a behaviour")
{
    QS_GUARD(host, !a->is_idle);
    a->is_idle = true;
}

QS_RECEIVE(RECVINC, actor, a, INC, inc, "raises its count", .is_housekeeping = true)
{
    a->count += inc->weight;
}

QS_RECEIVE(RECVDEC, actor, a, DEC, dec, "lowers its count", .is_housekeeping = true)
{
    a->count -= dec->weight;
}

QS_RULE(COLLECT, actor, a, "an idle actor with no count and no mail releases all that it holds",
        .is_housekeeping = true)
{
    QS_GUARD(host, a->is_idle && a->count == 0 && qs_queue_looks_empty(host));
    QS_EACH(const qs_count, held, &a->holds)
        QS_SEND(host, held->key, DEC, held->count);
    qs_collect(host, qs_self(host));
}

QS_INVARIANT(sound, "nothing holds a collected actor, or writes to one")
{
    QS_EACH_ACTOR(host, a)
        QS_EACH(const qs_count, held, &QS_STATE(host, actor, a)->holds)
            if (qs_process_of(world, held->key)->collected)
                return qs_refute(host, "%s holds %s, which was collected", qs_name(host, a),
                                 qs_name(host, held->key));
    QS_IN_FLIGHT(mail, world)
        if (qs_process_of(world, mail->to)->collected)
            return qs_refute(host, "%s is on its way to %s, which was collected",
                             qs_message_name(host, mail->message), qs_name(host, mail->to));
    return true;
}

QS_RUNS(.spawn = "CREATE", .send = "SEND", .receive = "RECEIVE", .drop = "DROP", .idle = "IDLE",
        .drops_while_idle = true, .leaves_cycles = true, .policy = QS_POLICY({"COLLECT", QS_WHEN_IDLE}));

QS_EXPORT_PROTOCOL("runnable", "weighted reference counting", .actor = QS_TYPE(actor), .actors = 3,
                   .delivery = QS_CAUSAL);
