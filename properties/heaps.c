#include "properties/heaps.h"
#include "model/orca/protocol.h"
#include "model/weighted/protocol.h"
#include "model/weighted/state.h"

#include <inttypes.h>
#include <string.h>

qs_set heaps_reach(qs_host *host, const qs_world *world, const qs_set *from)
{
    qs_set reached = {0};
    qs_stack pending = {0};
    QS_MEMBERS(x, from)
        qs_push(host, &pending, x);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;)
        if (qs_add(host, &reached, x) && qs_is_object(x))
            QS_MEMBERS(y, &qs_object_of(world, x)->references)
                qs_push(host, &pending, y);
    qs_stack_clear(host, &pending);
    return reached;
}

qs_set heaps_trace(qs_host *host, const qs_world *world, const qs_set *from)
{
    qs_set traced = heaps_reach(host, world, from);
    if (world->model->protocol->variants == qs_orca_protocol.variants &&
        world->model->variant == ORCA_NO_OWNER)
        return traced;
    qs_set owners = {0};
    QS_MEMBERS(x, &traced)
        if (qs_is_object(x))
            qs_add(host, &owners, heaps_owner(world, x));
    qs_add_all(host, &traced, &owners);
    return traced;
}

bool heaps_counts_at_root(const qs_world *world)
{
    const qs_model *model = world->model;
    return model->protocol->variants == qs_orca_mac_protocol.variants &&
           (model->variant == WEIGHTED_COUNT_AT_ROOT || model->variant == WEIGHTED_ROOT_WITHOUT_ACQUIRE);
}

/* What a message with these addresses has a unit of. Where a frozen graph is counted at its root, that leaves
 * out each object that only frozen objects of the same owner hold. */
static qs_set counted_for(qs_host *host, const qs_world *world, const qs_set *addresses)
{
    const qs_set traced = heaps_trace(host, world, addresses);
    if (!heaps_counts_at_root(world))
        return traced;
    qs_set counted = QS_COPY(host, qs_ref, addresses);
    QS_MEMBERS(x, &traced) {
        if (!qs_is_object(x)) {
            qs_add(host, &counted, x);
            continue;
        }
        const qs_object *holder = qs_object_of(world, x);
        QS_MEMBERS(y, &holder->references)
            if (!holder->frozen || heaps_owner(world, y) != holder->owner)
                qs_add(host, &counted, y);
    }
    return counted;
}

qs_map heaps_effect(qs_host *host, const qs_world *world, const qs_envelope *envelope)
{
    const orca_message *message = envelope->message;
    qs_map effect = {0};
    if (message->kind == ORCA_APP) {
        const qs_set contents = counted_for(host, world, &message->addresses);
        QS_MEMBERS(x, &contents)
            qs_count_add(host, &effect, x, -1);
    } else if (message->kind == ORCA_INC || message->kind == ORCA_DEC) {
        const qs_int sign = message->kind == ORCA_INC ? 1 : -1;
        qs_count_add(host, &effect, envelope->to, sign * message->count);
        QS_EACH(const qs_count, amount, &message->counts)
            qs_count_add(host, &effect, amount->key, sign * amount->count);
    }
    return effect;
}

typedef struct balance {
    qs_int in_amounts, foreign, in_apps;
} balance;

static size_t slot_of(const qs_world *world, qs_ref x)
{
    return qs_index(x) + (qs_is_object(x) ? world->commons.actor_count : 0);
}

bool heaps_wf5(qs_host *host, const qs_world *world)
{
    const size_t actors = world->commons.actor_count, addresses = actors + qs_size(&world->commons.objects);
    balance *balances = qs_scratch(host, addresses, sizeof *balances);
    QS_ACTORS(a, world)
        QS_EACH(const qs_count, entry, &heaps_actor(world, a)->rc.counts)
            if (heaps_owner(world, entry->key) != a)
                balances[slot_of(world, entry->key)].foreign += entry->count;
    QS_IN_FLIGHT(envelope, world) {
        const qs_map effect = heaps_effect(host, world, envelope);
        QS_EACH(const qs_count, entry, &effect)
            if (((const orca_message *)envelope->message)->kind == ORCA_APP)
                balances[slot_of(world, entry->key)].in_apps++;
            else
                balances[slot_of(world, entry->key)].in_amounts += entry->count;
    }
    for (size_t at = 0; at < addresses; at++) {
        const qs_ref x = at < actors ? qs_actor_ref(at) : qs_object_ref(at - actors);
        const balance b = balances[at];
        if (heaps_local_count(world, x) + b.in_amounts != b.foreign + b.in_apps)
            return qs_refute(
                host, "WF5 for %s: LRC %" PRId64 " + IDC %" PRId64 " ≠ FRC %" PRId64 " + AMC %" PRId64,
                qs_name(host, x), heaps_local_count(world, x), b.in_amounts, b.foreign, b.in_apps);
    }
    return true;
}

static qs_ref first_gone(qs_host *host, const qs_world *world, const qs_set *from)
{
    const qs_set reached = heaps_reach(host, world, from);
    QS_MEMBERS(x, &reached)
        if (heaps_is_gone(world, x))
            return x;
    return QS_NONE;
}

static const char *fate_of(qs_ref x)
{
    return qs_is_object(x) ? "freed" : "collected";
}

bool heaps_sound(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        const qs_ref x = first_gone(host, world, &heaps_actor(world, a)->roots);
        if (x)
            return qs_refute(host, "%s was %s, but %s's roots reach it", qs_name(host, x), fate_of(x),
                             qs_name(host, a));
        if (heaps_is_gone(world, a) && heaps_actor(world, a)->status == ORCA_BUSY)
            return qs_refute(host, "%s was collected while it was busy", qs_name(host, a));
    }
    QS_IN_FLIGHT(envelope, world) {
        const orca_message *message = envelope->message;
        if (heaps_is_gone(world, envelope->to))
            return qs_refute(host, "%s was collected, but %s is in flight to it", qs_name(host, envelope->to),
                             qs_message_name(host, message));
        const qs_ref x = message->kind == ORCA_APP ? first_gone(host, world, &message->addresses) : QS_NONE;
        if (x)
            return qs_refute(host, "%s was %s, but %s, in flight to %s, reaches it", qs_name(host, x),
                             fate_of(x), qs_message_name(host, message), qs_name(host, envelope->to));
    }
    return true;
}

bool heaps_is_consistent(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        const orca_actor *actor = heaps_actor(world, a);
        if (qs_has(&actor->roots, a) || qs_count_of(&actor->rc.counts, a))
            return qs_refute(host, "%s is in its own roots or counts; its count for itself is \"count\"",
                             qs_name(host, a));
        if (heaps_is_gone(world, a) &&
            (qs_size(&actor->roots) || qs_size(&actor->rc.counts) || actor->rc.count))
            return qs_refute(host, "%s is collected, and has roots or counts", qs_name(host, a));
    }
    QS_EACH(const qs_object, object, &world->commons.objects)
        if (object->freed && qs_size(&object->references))
            return qs_refute(host, "%s is freed, and has references", qs_name(host, object->object));
    QS_IN_FLIGHT(envelope, world) {
        const orca_message *message = envelope->message;
        if (message->kind == ORCA_INC || message->kind == ORCA_DEC)
            QS_EACH(const qs_count, amount, &message->counts)
                if (heaps_owner(world, amount->key) != envelope->to)
                    return qs_refute(host, "%s goes to %s, which does not own %s",
                                     qs_message_name(host, message), qs_name(host, envelope->to),
                                     qs_name(host, amount->key));
    }
    return true;
}

void heaps_draw(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        const orca_actor *actor = heaps_actor(world, a);
        const bool is_gone = heaps_is_gone(world, a);
        qs_draw_node(host, QS_TRUTH, a,
                     is_gone                      ? QS_LOOK_GONE
                     : actor->status == ORCA_BUSY ? QS_LOOK_ACTIVE
                                                  : QS_LOOK_BLOCKED,
                     is_gone ? NULL : qs_format(host, "count %" PRId64, actor->rc.count));
        QS_MEMBERS(x, &actor->roots)
            qs_draw_edge(host, QS_TRUTH, a, x, NULL);
    }
    QS_EACH(const qs_object, object, &world->commons.objects) {
        qs_draw_node(host, QS_TRUTH, object->object, object->freed ? QS_LOOK_GONE : QS_LOOK_BLOCKED,
                     qs_format(host, "%s's, count %" PRId64 "%s", qs_name(host, object->owner),
                               heaps_local_count(world, object->object), object->frozen ? ", frozen" : ""));
        QS_MEMBERS(x, &object->references)
            qs_draw_edge(host, QS_TRUTH, object->object, x, NULL);
    }
}

void heaps_show_counts(qs_host *host, void *actor)
{
    ((orca_actor *)actor)->status = ORCA_IDLE;
    qs_clear(host, &((orca_actor *)actor)->roots);
}

void heaps_show_roots(qs_host *host, void *actor)
{
    (void)host;
    ((orca_actor *)actor)->rc = (orca_ledger){0};
}

bool heaps_show_addresses(qs_host *host, qs_ref to, void *message)
{
    (void)host;
    if (((orca_message *)message)->kind != ORCA_APP)
        *(orca_message *)message = (orca_message){.kind = ORCA_DEC};
    return to != QS_SERVICE;
}
