/* What must be true of a configuration of mac-weighted or orca-mac. */
#include "properties/weighted.h"
#include "model/weighted/protocol.h"
#include "model/weighted/state.h"
#include "properties/heaps.h"
#include "properties/mac.h"
#include "properties/reducible.h"

#include <inttypes.h>

static bool is_stuck(const qs_world *world, qs_ref a)
{
    return !heaps_is_gone(world, a) &&
           (heaps_actor(world, a)->status == ORCA_BUSY || qs_process_of(world, a)->crashed);
}

static void push_all(qs_host *host, qs_stack *pending, qs_set set)
{
    QS_MEMBERS(x, &set)
        qs_push(host, pending, x);
}

/* A busy actor has yet to release its counts, and to take its mail. */
static qs_stack what_is_in_use(qs_host *host, const qs_world *world)
{
    qs_stack pending = {0};
    QS_ACTORS(a, world) {
        if (!is_stuck(world, a))
            continue;
        qs_push(host, &pending, a);
        push_all(host, &pending, QS_KEYS(host, qs_count, &heaps_actor(world, a)->rc.counts));
    }
    QS_IN_FLIGHT(envelope, world) {
        const qs_map effect = heaps_effect(host, world, envelope);
        push_all(host, &pending, QS_KEYS(host, qs_count, &effect));
        if (qs_is_actor(envelope->to))
            qs_push(host, &pending, envelope->to);
    }
    return pending;
}

/* A count on a frozen object may keep alive what it holds in the same heap. */
static void push_interior(qs_host *host, const qs_world *world, qs_stack *pending, qs_ref x)
{
    const qs_object *object = qs_object_of(world, x);
    if (object->frozen && heaps_counts_at_root(world))
        QS_MEMBERS(y, &object->references)
            if (heaps_owner(world, y) == object->owner)
                qs_push(host, pending, y);
}

static bool complete(qs_host *host, const qs_world *world)
{
    qs_set live = {0};
    qs_stack pending = what_is_in_use(host, world);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;) {
        if (!qs_add(host, &live, x))
            continue;
        if (qs_is_actor(x))
            push_all(host, &pending, heaps_trace(host, world, &heaps_actor(world, x)->roots));
        else
            push_interior(host, world, &pending, x);
    }
    QS_ACTORS(a, world)
        if (!heaps_is_gone(world, a) && !qs_has(&live, a))
            return qs_refute(host,
                             "no busy actor can reach %s (count %" PRId64
                             "), yet the protocol has no step left to collect it",
                             qs_name(host, a), heaps_local_count(world, a));
    QS_EACH(const qs_object, object, &world->commons.objects)
        if (!object->freed && !qs_has(&live, object->object) && !is_stuck(world, object->owner))
            return qs_refute(
                host, "no actor holds %s (count %" PRId64 "), yet the protocol has no step left to free it",
                qs_name(host, object->object), heaps_local_count(world, object->object));
    return true;
}

static void draw(qs_host *host, const qs_world *world)
{
    heaps_draw(host, world);
    mac_draw_perceived(host, qs_state_of(world, QS_SERVICE));
    QS_EACH(const mac_perception, entry, &((const mac_detector *)qs_state_of(world, QS_SERVICE))->perceived)
        QS_EACH(const qs_count, held, &entry->external)
            qs_draw_edge(host, QS_BELIEF, entry->actor, held->key, qs_format(host, "%" PRId64, held->count));
}

static void show_counts(qs_host *host, void *actor)
{
    heaps_show_counts(host, actor);
    ((weighted_actor *)actor)->told = WEIGHTED_NOTHING;
}

static void show_roots(qs_host *host, void *actor)
{
    heaps_show_roots(host, actor);
    ((weighted_actor *)actor)->told = WEIGHTED_NOTHING;
}

static void hide_detector(qs_host *host, void *detector)
{
    (void)host;
    *(weighted_detector *)detector = (weighted_detector){0};
}

static bool show_amounts(qs_host *host, qs_ref to, void *message)
{
    (void)host, (void)to;
    return ((const orca_message *)message)->kind < ORCA_KINDS;
}

static const qs_view views[] = {
    {"counts", show_counts, hide_detector, show_amounts},
    {"roots", show_roots, hide_detector, heaps_show_addresses},
    {0},
};

static const qs_property properties[] = {
    {"sound", HEAPS_SOUND_SUMMARY, heaps_sound, true, .views = QS_BIT(1)},
    {"complete", "once the protocol has no step left, a busy actor reaches all that remains", complete, true,
     .only_when_quiet = true},
    {"wf5", HEAPS_WF5_SUMMARY, heaps_wf5, .views = QS_BIT(0)},
    {0},
};

#define SPEC(protocol)                                                                                       \
    {                                                                                                        \
        QS_INTERFACE_VERSION, &(protocol), properties, views,                                                \
            .draw = draw, .belief_name = "the detector's view", .reducible = &qs_weighted_reducible,         \
            .is_consistent = heaps_is_consistent                                                             \
    }

const qs_spec qs_mac_weighted = SPEC(qs_mac_weighted_protocol);
const qs_spec qs_orca_mac = SPEC(qs_orca_mac_protocol);
