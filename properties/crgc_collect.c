/* What must be true of a crgc-collect configuration. */
#include "properties/crgc_collect.h"
#include "model/crgc_collect/protocol.h"
#include "model/crgc_collect/state.h"
#include "model/reducible.h"
#include "model/world.h"

#include <inttypes.h>

static const crgcc_actor *actor_of(const qs_world *world, qs_ref a)
{
    return qs_state_of(world, a);
}

static const qs_map *shadows_of(const qs_world *world)
{
    return &((const crgcc_collector *)qs_state_of(world, QS_SERVICE))->shadows;
}

static bool is_destroyed(const qs_world *world, qs_ref a)
{
    return qs_is_actor(a) && qs_process_of(world, a)->collected;
}

static bool sound(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        if (is_destroyed(world, a) && actor_of(world, a)->status != CRGCC_REPORTED)
            return qs_refute(host, "%s was destroyed, though it had had mail since its last snapshot",
                             qs_name(host, a));
        QS_EACH(const qs_count, held, &actor_of(world, a)->active)
            if (is_destroyed(world, held->key))
                return qs_refute(host, "%s was destroyed, but %s holds it", qs_name(host, held->key),
                                 qs_name(host, a));
    }
    QS_IN_FLIGHT(envelope, world) {
        const crgcc_message *message = envelope->message;
        qs_set named = QS_COPY(host, qs_ref, &message->actors);
        qs_add(host, &named, envelope->to);
        qs_add(host, &named, message->sender);
        QS_MEMBERS(a, &named)
            if (is_destroyed(world, a))
                return qs_refute(host, "%s was destroyed, but %s is in flight to %s", qs_name(host, a),
                                 qs_message_name(host, message), qs_name(host, envelope->to));
    }
    return true;
}

/* The collector cannot know what a busy actor has yet to report. */
static void push_unreported(qs_host *host, qs_stack *pending, const crgcc_actor *actor)
{
    QS_EACH(const crgcc_shadow, change, &actor->changes) {
        qs_push(host, pending, change->actor);
        QS_EACH(const qs_count, held, &change->holds)
            qs_push(host, pending, held->key);
    }
}

static bool complete(qs_host *host, const qs_world *world)
{
    qs_set live = {0};
    qs_stack pending = {0};
    QS_ACTORS(a, world)
        if (!is_destroyed(world, a) &&
            (actor_of(world, a)->status == CRGCC_BUSY || qs_process_of(world, a)->crashed))
            qs_push(host, &pending, a);
    QS_IN_FLIGHT(envelope, world)
        QS_MEMBERS(a, &((const crgcc_message *)envelope->message)->actors)
            qs_push(host, &pending, a);
    for (qs_ref a; (a = qs_pop(&pending)) != QS_NONE;) {
        if (!qs_add(host, &live, a))
            continue;
        push_unreported(host, &pending, actor_of(world, a));
        QS_EACH(const qs_count, held, &actor_of(world, a)->active)
            qs_push(host, &pending, held->key);
    }
    QS_ACTORS(a, world)
        if (!is_destroyed(world, a) && !qs_has(&live, a))
            return qs_refute(
                host, "nothing that is busy concerns %s, yet the protocol has no step left to destroy it",
                qs_name(host, a));
    return true;
}

/* On real actors a name is an address, which a later actor may get. */
static bool no_leftovers(qs_host *host, const qs_world *world)
{
    QS_EACH(const crgcc_shadow, shadow, shadows_of(world)) {
        qs_set named = QS_KEYS(host, qs_count, &shadow->holds);
        qs_add(host, &named, shadow->actor);
        QS_MEMBERS(a, &named)
            if (is_destroyed(world, a))
                return qs_refute(host, "%s was destroyed, but the collector's sums name it",
                                 qs_name(host, a));
    }
    return true;
}

static qs_look look_of(const qs_world *world, qs_ref a)
{
    return is_destroyed(world, a)                     ? QS_LOOK_GONE
           : actor_of(world, a)->status == CRGCC_BUSY ? QS_LOOK_ACTIVE
                                                      : QS_LOOK_BLOCKED;
}

static void draw_counts(qs_host *host, qs_layer layer, qs_ref holder, const qs_map *counts)
{
    QS_EACH(const qs_count, held, counts)
        qs_draw_edge(host, layer, holder, held->key, qs_format(host, "%" PRId64, held->count));
}

static void draw(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        qs_draw_node(host, QS_TRUTH, a, look_of(world, a), NULL);
        draw_counts(host, QS_TRUTH, a, &actor_of(world, a)->active);
    }
    QS_EACH(const crgcc_shadow, shadow, shadows_of(world)) {
        qs_draw_node(host, QS_BELIEF, shadow->actor, shadow->has_reported ? QS_LOOK_BLOCKED : QS_LOOK_ACTIVE,
                     qs_format(host, "%" PRId64 " undelivered", shadow->undelivered));
        draw_counts(host, QS_BELIEF, shadow->actor, &shadow->holds);
    }
}

static const qs_property properties[] = {
    {"sound", "no destroyed actor was busy, or can be reached by a reference or a message", sound, true},
    {"complete", "once the protocol has no step left, every actor that remains concerns a busy one", complete,
     true, .only_when_quiet = true},
    {"no-leftovers", "the collector's sums name no destroyed actor", no_leftovers, true},
    {0},
};

static const qs_reducible reducible = {QS_IN_ACTORS, QS_IN_ACTORS};

const qs_spec qs_crgc_collect = {QS_INTERFACE_VERSION,
                                 &qs_crgc_collect_protocol,
                                 properties,
                                 .draw = draw,
                                 .belief_name = "the collector's sums",
                                 .reducible = &reducible};
