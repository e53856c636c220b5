/* What must be true of a drl-collect configuration. */
#include "properties/drl_collect.h"
#include "model/drl_collect/protocol.h"
#include "model/drl_collect/state.h"
#include "model/world.h"
#include "properties/finalized.h"
#include "properties/reducible.h"

static const drlc_actor *actor_of(const qs_world *world, qs_ref a)
{
    return qs_state_of(world, a);
}

static bool is_destroyed(const qs_world *world, qs_ref a)
{
    return qs_process_of(world, a)->collected;
}

static bool sound(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        if (is_destroyed(world, a) && actor_of(world, a)->status == DRLC_BUSY)
            return qs_refute(host, "%s was destroyed while it was busy", qs_name(host, a));
        QS_MEMBERS(b, &actor_of(world, a)->roots)
            if (is_destroyed(world, b))
                return qs_refute(host, "%s was destroyed, but %s holds it", qs_name(host, b),
                                 qs_name(host, a));
    }
    QS_IN_FLIGHT(envelope, world) {
        const drlc_message *message = envelope->message;
        if (is_destroyed(world, envelope->to))
            return qs_refute(host, "%s was destroyed, but %s is in flight to it", qs_name(host, envelope->to),
                             qs_message_name(host, message));
        QS_EACH(const drl_refob, z, &message->facts)
            if (message->kind == DRLC_APP && is_destroyed(world, z->target))
                return qs_refute(host, "%s was destroyed, but a refob to it is in flight to %s",
                                 qs_name(host, z->target), qs_name(host, envelope->to));
    }
    return true;
}

static bool complete(qs_host *host, const qs_world *world)
{
    qs_set live = {0};
    qs_stack pending = {0};
    QS_ACTORS(a, world)
        if (!is_destroyed(world, a) &&
            (actor_of(world, a)->status == DRLC_BUSY || qs_process_of(world, a)->crashed))
            qs_push(host, &pending, a);
    QS_IN_FLIGHT(envelope, world) {
        const drlc_message *message = envelope->message;
        qs_push(host, &pending, envelope->to);
        QS_EACH(const drl_refob, z, &message->facts)
            qs_push(host, &pending, z->target);
    }
    for (qs_ref a; (a = qs_pop(&pending)) != QS_NONE;)
        if (qs_is_actor(a) && qs_add(host, &live, a))
            QS_EACH(const drlc_acquaintance, known, &actor_of(world, a)->in_use)
                qs_push(host, &pending, known->actor);
    QS_ACTORS(a, world)
        if (!is_destroyed(world, a) && !qs_has(&live, a))
            return qs_refute(host,
                             "no busy actor can reach %s, yet the protocol has no step left to destroy it",
                             qs_name(host, a));
    return true;
}

static bool no_leftovers(qs_host *host, const qs_world *world)
{
    QS_EACH(const drl_snapshot, snapshot, &((const drlc_aggregator *)qs_state_of(world, QS_SERVICE))->store)
        if (is_destroyed(world, snapshot->actor))
            return qs_refute(host, "%s was destroyed, but the store has a snapshot of it",
                             qs_name(host, snapshot->actor));
    return true;
}

static bool is_consistent(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        const drlc_actor *actor = actor_of(world, a);
        QS_EACH(const drlc_acquaintance, known, &actor->in_use) {
            const drl_refob *x = QS_GET(const drl_refob, &actor->facts, known->token);
            if (!x || !x->active || x->target != known->actor || known->actor == a)
                return qs_refute(host, "%s uses %s, which is not an active refob of its own to another actor",
                                 qs_name(host, a), qs_name(host, known->token));
        }
        QS_MEMBERS(b, &actor->roots)
            if (!QS_GET(const drlc_acquaintance, &actor->in_use, b))
                return qs_refute(host, "%s holds %s, but uses no refob to it", qs_name(host, a),
                                 qs_name(host, b));
    }
    return true;
}

static void draw(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        qs_draw_node(host, QS_TRUTH, a,
                     is_destroyed(world, a)                    ? QS_LOOK_GONE
                     : actor_of(world, a)->status == DRLC_BUSY ? QS_LOOK_ACTIVE
                                                               : QS_LOOK_BLOCKED,
                     NULL);
        QS_MEMBERS(b, &actor_of(world, a)->roots)
            qs_draw_edge(host, QS_TRUTH, a, b, NULL);
    }
    QS_EACH(const drl_snapshot, snapshot, &((const drlc_aggregator *)qs_state_of(world, QS_SERVICE))->store)
        drl_draw_snapshot(host, snapshot->actor, &snapshot->facts, NULL);
}

static void show_roots(qs_host *host, void *state)
{
    (void)host;
    drlc_actor *actor = state;
    *actor = (drlc_actor){actor->status != DRLC_BUSY, .roots = actor->roots};
}

static void hide_store(qs_host *host, void *state)
{
    (void)host;
    *(drlc_aggregator *)state = (drlc_aggregator){0};
}

static bool show_apps(qs_host *host, qs_ref to, void *state)
{
    (void)host;
    drlc_message *message = state;
    *message =
        (drlc_message){message->kind, .facts = message->kind == DRLC_APP ? message->facts : (qs_map){0}};
    return to != QS_SERVICE;
}

static const qs_view views[] = {{"roots", show_roots, hide_store, show_apps}, {0}};

static const qs_property properties[] = {
    {"sound", "no destroyed actor was busy, or can be reached by a reference or a message", sound, true,
     .views = QS_BIT(0)},
    {"complete", "once the protocol has no step left, a busy actor reaches every actor that remains",
     complete, true, .only_when_quiet = true},
    {"no-leftovers", "once the protocol has no step left, the store has no snapshot of a destroyed actor",
     no_leftovers, true, .only_when_quiet = true},
    {0},
};

const qs_spec qs_drl_collect = {QS_INTERFACE_VERSION,
                                &qs_drl_collect_protocol,
                                properties,
                                views,
                                .draw = draw,
                                .belief_name = "the aggregator's view",
                                .reducible = &qs_drl_collect_reducible,
                                .is_consistent = is_consistent};
