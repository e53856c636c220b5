/* What must be true of an ORCA configuration. */
#include "properties/orca.h"
#include "model/delivery.h"
#include "model/orca/protocol.h"
#include "properties/heaps.h"
#include "properties/reducible.h"

#include <inttypes.h>

static bool wf1(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        qs_ref x = heaps_count(world, a, a) < 0 ? a : QS_NONE;
        QS_EACH(const qs_count, entry, &heaps_actor(world, a)->rc.counts)
            x = entry->count < 0 ? entry->key : x;
        if (x)
            return qs_refute(host, "WF1: RC(%s, %s) is %" PRId64, qs_name(host, a), qs_name(host, x),
                             heaps_count(world, a, x));
    }
    return true;
}

static qs_set heap_of(qs_host *host, const qs_world *world, qs_ref a)
{
    qs_set heap = heaps_reach(host, world, &heaps_actor(world, a)->roots);
    qs_add(host, &heap, a);
    QS_EACH(const qs_count, entry, &heaps_actor(world, a)->rc.counts)
        if (qs_is_actor(entry->key) && entry->count > 0)
            qs_add(host, &heap, entry->key);
    return heap;
}

static bool wf2(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        const qs_set heap = heap_of(host, world, a);
        QS_MEMBERS(x, &heap)
            if (!qs_has(&heap, heaps_owner(world, x)))
                return qs_refute(host, "WF2: Heap(%s) has %s, but not its owner %s", qs_name(host, a),
                                 qs_name(host, x), qs_name(host, heaps_owner(world, x)));
    }
    return true;
}

static bool wf3(qs_host *host, const qs_world *world)
{
    QS_IN_FLIGHT(envelope, world) {
        const qs_map effect = heaps_effect(host, world, envelope);
        QS_EACH(const qs_count, entry, &effect)
            if (heaps_local_count(world, entry->key) <= 0)
                return qs_refute(host, "WF3 for %s: LRC is %" PRId64 ", but %s, in flight to %s, has it",
                                 qs_name(host, entry->key), heaps_local_count(world, entry->key),
                                 qs_message_name(host, envelope->message), qs_name(host, envelope->to));
    }
    return true;
}

static bool wf4(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        const qs_set heap = heap_of(host, world, a);
        QS_MEMBERS(x, &heap)
            if (heaps_owner(world, x) != a &&
                (heaps_count(world, a, x) <= 0 || heaps_local_count(world, x) <= 0))
                return qs_refute(host, "WF4 for %s: Heap(%s) has it, but %s", qs_name(host, x),
                                 qs_name(host, a),
                                 heaps_count(world, a, x) <= 0 ? "that actor's RC for it is not positive"
                                                               : "its LRC is not positive");
    }
    return true;
}

static bool wf6(qs_host *host, const qs_world *world)
{
    if (qs_order_of(world->model->delivery) != QS_BY_ARRIVAL)
        return true;
    QS_ACTORS(a, world) {
        const qs_queue *inbox = &qs_process_of(world, a)->inbox;
        qs_map change = {0};
        for (size_t at = 0; at < inbox->count; at++) {
            const qs_map effect = heaps_effect(host, world, &inbox->items[at]);
            QS_EACH(const qs_count, entry, &effect) {
                const qs_int count =
                    heaps_count(world, a, entry->key) + qs_count_add(host, &change, entry->key, entry->count);
                if (heaps_owner(world, entry->key) == a && count < 0)
                    return qs_refute(host,
                                     "WF6 for %s: LRC %" PRId64 " falls to %" PRId64
                                     " at %s, message %zu of its owner's mailbox",
                                     qs_name(host, entry->key), heaps_count(world, a, entry->key), count,
                                     qs_message_name(host, inbox->items[at].message), at + 1);
            }
        }
    }
    return true;
}

static bool complete(qs_host *host, const qs_world *world)
{
    qs_set held = {0};
    QS_ACTORS(a, world) {
        if (qs_process_of(world, a)->crashed ||
            (!heaps_is_gone(world, a) && heaps_actor(world, a)->status == ORCA_BUSY))
            return true;
        qs_set traced = heaps_trace(host, world, &heaps_actor(world, a)->roots);
        qs_remove(host, &traced, a);
        qs_add_all(host, &held, &traced);
    }
    const size_t actors = world->commons.actor_count;
    for (size_t at = 0; at < actors + qs_size(&world->commons.objects); at++) {
        const qs_ref x = at < actors ? qs_actor_ref(at) : qs_object_ref(at - actors);
        if (!heaps_is_gone(world, x) && !qs_has(&held, x))
            return qs_refute(host,
                             "no actor holds %s, whose LRC is %" PRId64
                             ", yet the protocol has no step left to free it",
                             qs_name(host, x), heaps_local_count(world, x));
    }
    return true;
}

/* The screen. An address can be wanted, or lacking, in two ways. */
enum { EXISTING = 0, COUNTED = 16 };
static const qs_needs SUSPECT = {UINT32_MAX, UINT32_MAX};

static uint32_t bit(qs_ref x, unsigned way)
{
    return QS_BIT(way + (qs_is_object(x) ? 8 : 0) + qs_index(x) % 8);
}

static uint32_t bits(qs_set addresses, unsigned way)
{
    uint32_t all = 0;
    QS_MEMBERS(x, &addresses)
        all |= bit(x, way);
    return all;
}

static qs_needs needs_of_actor(qs_host *host, const qs_world *world, qs_ref a)
{
    const orca_actor *actor = heaps_actor(world, a);
    const bool is_gone = heaps_is_gone(world, a);
    qs_needs needs = {bits(heaps_reach(host, world, &actor->roots), EXISTING),
                      (is_gone ? bit(a, EXISTING) : 0) | (actor->rc.count > 0 ? 0 : bit(a, COUNTED))};
    bool is_suspect = actor->rc.count < 0 || (is_gone && actor->status == ORCA_BUSY);
    QS_EACH(const qs_count, entry, &actor->rc.counts)
        is_suspect |= entry->count < 0;
    const qs_set heap = heap_of(host, world, a);
    QS_MEMBERS(x, &heap) {
        if (heaps_owner(world, x) == a)
            continue;
        is_suspect |= !qs_has(&heap, heaps_owner(world, x)) || heaps_count(world, a, x) <= 0;
        needs.wanted |= bit(x, COUNTED);
    }
    QS_EACH(const qs_object, object, &world->commons.objects)
        if (object->owner == a && heaps_count(world, a, object->object) <= 0)
            needs.lacking |= bit(object->object, COUNTED);
    return is_suspect ? SUSPECT : needs;
}

static qs_needs needs_of_message(qs_host *host, const qs_world *world, const qs_envelope *envelope)
{
    const orca_message *message = envelope->message;
    const qs_map effect = heaps_effect(host, world, envelope);
    return (qs_needs){
        bit(envelope->to, EXISTING) | bits(QS_KEYS(host, qs_count, &effect), COUNTED) |
        (message->kind == ORCA_APP ? bits(heaps_reach(host, world, &message->addresses), EXISTING) : 0)};
}

static qs_needs needs_of_objects(const qs_world *world)
{
    qs_needs needs = {0};
    QS_EACH(const qs_object, object, &world->commons.objects)
        needs.lacking |= object->freed ? bit(object->object, EXISTING) : 0;
    return needs;
}

enum { COUNTS = QS_BIT(0) };
static const qs_view views[] = {{"counts", heaps_show_counts, .shows_order = true}, {0}};

static const qs_property properties[] = {
    {"wf1", "no count is negative (WF1)", wf1, true, .is_screened = true},
    {"wf2", "a heap that has an address has its owner (WF2)", wf2, true, .is_screened = true},
    {"wf3", "an address in a message has a positive local count (WF3)", wf3, true, .is_screened = true},
    {"wf4", "another's address in a heap has positive counts, there and at its owner (WF4)", wf4, true,
     .is_screened = true},
    {"wf5", HEAPS_WF5_SUMMARY, heaps_wf5, true, .views = COUNTS},
    {"wf6", "no local count turns negative on the way through its owner's mailbox (WF6)", wf6, true,
     .views = COUNTS},
    {"sound", HEAPS_SOUND_SUMMARY, heaps_sound, true, .is_screened = true},
    {"complete", "once no actor is busy and the protocol has no step left, some actor holds all that remains",
     complete, true, .only_when_quiet = true},
    {0},
};

const qs_spec qs_orca = {QS_INTERFACE_VERSION,
                         &qs_orca_protocol,
                         properties,
                         views,
                         .draw = heaps_draw,
                         .reducible = &qs_orca_reducible,
                         .is_consistent = heaps_is_consistent,
                         .screen = &(const qs_screen){needs_of_actor, needs_of_message, needs_of_objects}};
