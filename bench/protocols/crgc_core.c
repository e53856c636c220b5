/* CRGC's core (the module Dynamic) as a plug-in, with `sound` decided by the digests of two views. */
#include "unreached.h"

#include <quiesce.h>

QS_STRUCT(reference, (qs_ref, holder), (qs_ref, target));
QS_TYPEDEF(references, QS_BAG_OF(reference));
QS_STRUCT(record, (qs_bool, idle), (qs_int, received), (qs_counts, sent), (qs_counts, active),
          (qs_counts, deactivated), (references, created));
QS_STRUCT(actor, (record, live), (QS_OPTIONAL(record), snapshot));
QS_MESSAGE(APP, (qs_set, refs));
QS_BUDGET(sends, 1, "SEND steps in a run");

static void begin(qs_host *host, record *r, qs_ref a)
{
    qs_count_add(host, &r->active, a, 1);
    QS_INSERT(host, reference, &r->created, {a, a});
}

static void start(qs_host *host)
{
    begin(host, &QS_STATE(host, actor, qs_self(host))->live, qs_self(host));
}

QS_RULE(IDLE, actor, a, "finishes its message")
{
    QS_GUARD(host, !a->live.idle);
    a->live.idle = true;
}

QS_RULE(SPAWN, actor, a, "creates an actor")
{
    QS_GUARD(host, !a->live.idle);
    const qs_ref b = qs_spawn(host);
    record *child = &QS_STATE(host, actor, b)->live;
    qs_count_add(host, &a->live.active, b, 1);
    begin(host, child, b);
    QS_INSERT(host, reference, &child->created, {qs_self(host), b});
}

QS_RULE(DEACTIVATE, actor, a, "gives up its references to an actor")
{
    QS_GUARD(host, !a->live.idle);
    const qs_set known = QS_KEYS(host, qs_count, &a->live.active);
    const qs_ref b = qs_pick(host, &known);
    const qs_int copies = qs_count_of(&a->live.active, b);
    qs_count_add(host, &a->live.active, b, -copies);
    qs_count_add(host, &a->live.deactivated, b, copies);
}

QS_RULE(SEND, actor, a, "sends references", .spends = sends)
{
    QS_GUARD(host, !a->live.idle);
    const qs_set known = QS_KEYS(host, qs_count, &a->live.active);
    const qs_ref b = qs_pick(host, &known);
    const qs_set refs = qs_pick_subset(host, &known, 0, (qs_int)qs_size(&known));
    qs_count_add(host, &a->live.sent, b, 1);
    QS_FOR(c, &refs)
        QS_INSERT(host, reference, &a->live.created, {b, c});
    QS_SEND(host, b, APP, refs);
}

QS_RECEIVE(RECEIVE, actor, a, APP, message, "takes a message")
{
    QS_GUARD(host, a->live.idle);
    QS_FOR(c, &message->refs)
        qs_count_add(host, &a->live.active, c, 1);
    a->live.received++;
    a->live.idle = false;
}

QS_RULE(SNAPSHOT, actor, a, "copies its record, once")
{
    QS_GUARD(host, !a->snapshot.is_set);
    a->snapshot.is_set = true;
    a->snapshot.value = a->live;
}

static qs_set quiescent(qs_host *host, const qs_world *world)
{
    unsigned awake = 0, edges[MOST] = {0};
    QS_EACH_ACTOR(host, a) {
        const record *r = &QS_STATE(host, actor, a)->live;
        awake |= (unsigned)!r->idle << qs_index(a);
        QS_EACH(const qs_count, held, &r->active)
            edges[qs_index(a)] |= 1U << qs_index(held->key);
    }
    QS_IN_FLIGHT(mail, world) {
        awake |= 1U << qs_index(mail->to);
        QS_FOR(c, &QS_AS(host, APP, mail)->refs)
            awake |= 1U << qs_index(c);
    }
    return unreached(host, world, awake, edges);
}

static qs_set appears_quiescent(qs_host *host, const qs_world *world)
{
    unsigned awake = 0, edges[MOST] = {0};
    qs_int pending[MOST] = {0}, held[MOST][MOST] = {{0}};
    QS_EACH_ACTOR(host, a) {
        const actor *s = QS_STATE(host, actor, a);
        const record *r = &s->snapshot.value;
        if (!s->snapshot.is_set || !r->idle)
            awake |= 1U << qs_index(a);
        if (!s->snapshot.is_set)
            continue;
        pending[qs_index(a)] -= r->received;
        QS_EACH(const qs_count, c, &r->sent)
            pending[qs_index(c->key)] += c->count;
        QS_EACH(const qs_count, c, &r->deactivated)
            held[qs_index(a)][qs_index(c->key)] -= c->count;
        QS_FOR(x, &r->created) {
            held[qs_index(x.holder)][qs_index(x.target)]++;
            if (!QS_STATE(host, actor, x.holder)->snapshot.is_set)
                awake |= 1U << qs_index(x.target);
        }
    }
    QS_EACH_ACTOR(host, a) {
        awake |= (unsigned)(pending[qs_index(a)] != 0) << qs_index(a);
        QS_EACH_ACTOR(host, b)
            edges[qs_index(a)] |= (unsigned)(held[qs_index(a)][qs_index(b)] > 0) << qs_index(b);
    }
    return unreached(host, world, awake, edges);
}

static void show_live(qs_host *host, void *state)
{
    actor *a = state;
    record shown = {.idle = a->live.idle};
    QS_EACH(const qs_count, held, &a->live.active)
        qs_count_add(host, &shown.active, held->key, 1);
    *a = (actor){shown};
}

static void show_snapshot(qs_host *host, void *state)
{
    actor *a = state;
    a->live = (record){0};
    qs_clear(host, &a->snapshot.value.active);
}

static bool hide(qs_host *host, qs_ref to, void *message)
{
    (void)host, (void)to, (void)message;
    return false;
}

static const qs_view views[] = {
    {"live", show_live, .digest = quiescent},
    {"snapshots", show_snapshot, .blur_message = hide, .digest = appears_quiescent},
    {0},
};

QS_INVARIANT(sound, "an actor that appears quiescent is quiescent", .views = QS_BIT(0) | QS_BIT(1))
{
    const qs_set seem = appears_quiescent(host, world), are = quiescent(host, world);
    return qs_subset(&seem, &are) || qs_refute(host, "%s appear quiescent, and %s are",
                                               qs_set_name(host, &seem), qs_set_name(host, &are));
}

QS_EXPORT_PROTOCOL("crgc-core", "CRGC's core", .actor = QS_TYPE(actor), .delivery = QS_UNORDERED,
                   .start = start, .views = views);
