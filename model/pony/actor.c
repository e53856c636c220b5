/* Pony's rules for an actor. */
#include "model/pony/state.h"

QS_BUDGET(sends, 1, "SEND steps in a run");
QS_CONSTANT(payload, 1, 0, 1000, "references in one message");
QS_CONSTANT(weight, 256, 1, 1000000, "the weight of a new actor, and of an ACQUIRE");

QS_STEP_WITNESS(self_freed, "an actor that was never counted freed itself");
QS_STEP_WITNESS(acquired, "an ACQUIRE was sent");
QS_STEP_WITNESS(half_push, "a half-pushed message hid a call that an actor had made to itself");

QS_RULE(SPAWN, pony_actor, a, "creates an actor, which starts in its constructor")
{
    QS_GUARD(host, a->status == busy);
    const qs_ref b = qs_spawn(host);
    *QS_STATE(host, pony_actor, b) = (pony_actor){busy, qs_value(host, weight), .was_counted = true};
    qs_count_add(host, &a->weights, b, qs_value(host, weight));
}

static void spend_weight(qs_host *host, pony_actor *a, qs_ref b)
{
    if (qs_count_of(&a->weights, b) == 1) {
        QS_SEND(host, b, ACQUIRE, qs_value(host, weight));
        qs_count_add(host, &a->weights, b, qs_value(host, weight));
        qs_observe(host, acquired);
    }
    qs_count_add(host, &a->weights, b, -1);
}

QS_RULE(SEND, pony_actor, a, "calls itself or an actor that it holds, with any of those as arguments",
        .spends = sends)
{
    QS_GUARD(host, a->status == busy);
    qs_set known = QS_KEYS(host, qs_count, &a->weights);
    qs_add(host, &known, qs_self(host));
    const qs_ref b = qs_pick(host, &known);
    const qs_set actors = qs_pick_subset(host, &known, 0, qs_value(host, payload));
    QS_FOR(c, &actors) {
        if (c == qs_self(host))
            a->count++;
        else
            spend_weight(host, a, c);
    }
    a->own_calls += b == qs_self(host);
    QS_SEND(host, b, CALL, actors, b == qs_self(host));
}

/* The collection may come as late as the end of the first run that has no behaviour. */
QS_RULE(DROP, pony_actor, a, "a collection of its heap releases an actor that it has let go of")
{
    QS_GUARD(host, a->status == busy || (a->status == idle && !a->blocked));
    const qs_set held = QS_KEYS(host, qs_count, &a->weights);
    const qs_ref b = qs_pick(host, &held);
    QS_SEND(host, b, RELEASE, qs_count_of(&a->weights, b));
    QS_ERASE(host, qs_count, &a->weights, b);
}

QS_RULE(FINISH, pony_actor, a, "ends its behaviour")
{
    QS_GUARD(host, a->status == busy);
    a->status = idle;
    a->was_counted |= a->count > 0;
}

static void report(qs_host *host, pony_actor *a)
{
    QS_SEND(host, qs_address(host, detector), BLOCK, qs_self(host), a->count, a->weights);
    a->reported = a->contacted = true;
    a->probed = false;
}

/* The report carries the weights that the detector will release, so nothing else of the actor matters. */
static void report_and_stop(qs_host *host, pony_actor *a, pony_status status)
{
    report(host, a);
    *a = (pony_actor){status};
}

static void free_self(qs_host *host, const pony_actor *a)
{
    QS_EACH(const qs_count, held, &a->weights)
        QS_SEND(host, held->key, RELEASE, held->count);
    qs_observe(host, self_freed);
    qs_collect(host, qs_self(host));
}

/* `sees_mail` says that a message is known to be in the queue. */
static void end_run(qs_host *host, pony_actor *a, bool sees_mail)
{
    a->blocked = true;
    if (a->count != 0) {
        if (!a->contacted)
            report(host, a);
        return;
    }
    const bool tests_queue = !a->was_counted || pony_has_repair(host, test_queue);
    if (tests_queue && (sees_mail || !qs_queue_looks_empty(host)))
        return;
    if (!a->was_counted)
        free_self(host, a);
    else if (qs_is_variant(host, marks_early))
        a->status = marked;
    else
        report_and_stop(host, a,
                        qs_is_variant(host, probes_late)    ? asleep
                        : qs_is_variant(host, unlocks_late) ? unlocking
                                                            : stopped);
}

/* Other messages may have come since the run began, but a call to itself was there before that. */
QS_RULE(END_RUN, pony_actor, a, "ends a run that had no behaviour", .is_housekeeping = true)
{
    QS_GUARD(host, a->status == idle && a->own_calls == 0);
    const pony_actor before = *a;
    end_run(host, a, false);
    QS_GUARD(host, !QS_EQUAL(pony_actor, before, *a) || !a->was_counted);
}

static bool can_answer_a_probe(const pony_actor *a)
{
    return a->status == idle && a->blocked && !a->reported && a->count > 0;
}

QS_RULE(REPORT, pony_actor, a, "answers a later probe, after one that came too soon", .is_housekeeping = true)
{
    QS_GUARD(host, a->probed && can_answer_a_probe(a));
    report(host, a);
}

/* While another's message is half pushed, a pop sees none, and the run ends with the actor's own calls
 * untaken. It is false if the actor has then stopped, so that it never takes the message. */
static bool takes_from_another(qs_host *host, pony_actor *a)
{
    QS_GUARD(host, a->status == idle);
    if (a->own_calls > 0 && qs_pick_bool(host)) {
        const qs_int calls = a->own_calls;
        qs_observe(host, half_push);
        end_run(host, a, true);
        a->own_calls = calls;
    }
    return a->status == idle;
}

static void unblock(qs_host *host, pony_actor *a)
{
    if (a->reported)
        QS_SEND(host, qs_address(host, detector), UNBLOCK, qs_self(host));
    a->blocked = a->reported = false;
}

QS_RECEIVE(RECVCALL, pony_actor, a, CALL, call, "begins a behaviour, and counts its arguments",
           .is_housekeeping = true)
{
    QS_GUARD(host, call->is_own ? a->status == idle : takes_from_another(host, a));
    unblock(host, a);
    a->status = busy;
    a->own_calls -= call->is_own;
    QS_FOR(b, &call->actors) {
        if (b == qs_self(host))
            a->count--;
        else
            qs_count_add(host, &a->weights, b, 1);
    }
}

QS_RECEIVE(RECVACQUIRE, pony_actor, a, ACQUIRE, acquire, "adds to its count", .is_housekeeping = true)
{
    QS_GUARD(host, takes_from_another(host, a));
    a->count += acquire->amount;
    unblock(host, a);
}

QS_RECEIVE(RECVRELEASE, pony_actor, a, RELEASE, release, "takes from its count", .is_housekeeping = true)
{
    QS_GUARD(host, takes_from_another(host, a));
    a->count -= release->amount;
    unblock(host, a);
}

QS_RECEIVE(RECVISBLOCKED, pony_actor, a, ISBLOCKED, probe,
           "reports if it is blocked, counted, and has no standing report", .is_housekeeping = true)
{
    if (!takes_from_another(host, a))
        return;
    if (can_answer_a_probe(a))
        report(host, a);
    else
        a->probed |= !a->reported;
}

QS_RECEIVE(RECVCONF, pony_actor, a, CONF, conf, "confirms if its report stands", .is_housekeeping = true)
{
    if (takes_from_another(host, a) && a->reported)
        QS_SEND(host, qs_address(host, detector), ACK, conf->token);
}

/* A message that came after the mark has scheduled the actor on another thread. */
QS_RULE(LATE_REPORT, pony_actor, a, "in marks-early: reports after it has marked its queue",
        .is_housekeeping = true)
{
    QS_GUARD(host, a->status == marked);
    report_and_stop(host, a, qs_queue_looks_empty(host) ? stopped : asleep);
}

QS_RULE(UNLOCK, pony_actor, a, "in unlocks-late: clears its lock", .is_housekeeping = true)
{
    QS_GUARD(host, a->status == unlocking);
    a->status = stopped;
}

/* The properties ask how it ended, and which of its own calls it left. */
static void retire(qs_host *host, void *actor)
{
    (void)host;
    pony_actor *a = actor;
    *a = (pony_actor){a->status, .own_calls = a->own_calls};
}

const qs_definition qs_pony_actor_rules = {
    "pony",
    .declarations = QS_DECLARATIONS(detector, CALL, ACQUIRE, RELEASE, ISBLOCKED, CONF, BLOCK, UNBLOCK, ACK,
                                    sends, payload, weight, test_queue, rescan, blank_view, repaired,
                                    marks_early, probes_late, unlocks_late, late_delta, self_freed, acquired,
                                    half_push, SPAWN, SEND, DROP, FINISH, END_RUN, REPORT, RECVCALL,
                                    RECVACQUIRE, RECVRELEASE, RECVISBLOCKED, RECVCONF, LATE_REPORT, UNLOCK),
    .actor = QS_TYPE(pony_actor), .retire = retire};
