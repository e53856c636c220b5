/* What must be true of a MAC configuration. Nothing here calls a rule or trusts a rule's counts. */
#include "properties/mac.h"
#include "model/mac/protocol.h"
#include "model/mac/state.h"
#include "model/step.h"
#include "properties/reducible.h"

#include <inttypes.h>

static const mac_actor *actor_of(const qs_world *world, qs_ref a)
{
    return qs_state_of(world, a);
}

static const mac_detector *detector_of(const qs_world *world)
{
    return qs_state_of(world, QS_SERVICE);
}

static bool is_collected(const qs_world *world, qs_ref a)
{
    return qs_process_of(world, a)->collected;
}

/* The terms of the paper's first well-formedness condition, for one actor. */
typedef struct tally {
    qs_int holders, carriers, increments, decrements;
} tally;

static const tally *tally_references(qs_host *host, const qs_world *world, bool over_heaps)
{
    tally *tallies = qs_scratch(host, world->commons.actor_count, sizeof *tallies);
    QS_ACTORS(holder, world) {
        const qs_set *held = over_heaps ? &actor_of(world, holder)->heap : &actor_of(world, holder)->external;
        QS_MEMBERS(a, held)
            tallies[qs_index(a)].holders++;
    }
    QS_IN_FLIGHT(envelope, world) {
        const mac_message *message = envelope->message;
        if (message->kind == MAC_INC)
            tallies[qs_index(envelope->to)].increments++;
        if (message->kind == MAC_DEC)
            tallies[qs_index(envelope->to)].decrements++;
        if (message->kind == MAC_APP)
            QS_MEMBERS(a, &message->actors)
                tallies[qs_index(a)].carriers += a != envelope->to;
    }
    return tallies;
}

static bool counts_balance(qs_host *host, const qs_world *world, bool over_heaps)
{
    const tally *tallies = tally_references(host, world, over_heaps);
    QS_ACTORS(a, world) {
        const tally t = tallies[qs_index(a)];
        const qs_int count = actor_of(world, a)->count;
        if (!is_collected(world, a) && t.holders + t.carriers != count + t.increments - t.decrements)
            return qs_refute(host,
                             "for %s: in %" PRId64 " %s + in %" PRId64 " APPs ≠ count %" PRId64 " + %" PRId64
                             " INCs − %" PRId64 " DECs",
                             qs_name(host, a), t.holders, over_heaps ? "heaps" : "external sets", t.carriers,
                             count, t.increments, t.decrements);
    }
    return true;
}

static bool refcount(qs_host *host, const qs_world *world)
{
    return counts_balance(host, world, false);
}

static bool printed_refcount(qs_host *host, const qs_world *world)
{
    return counts_balance(host, world, true);
}

static bool perceived(qs_host *host, const qs_world *world)
{
    const mac_detector *k = detector_of(world);
    QS_EACH(const mac_cycle, cycle, &k->cycles)
        QS_MEMBERS(a, &cycle->members)
            if (!QS_GET(const mac_perception, &k->perceived, a))
                return qs_refute(host, "%s is in the perceived cycle %s, but not in the perceived topology",
                                 qs_name(host, a), qs_name(host, cycle->token));
    return true;
}

/* `claim` completes "a1 ..., but". */
static bool is_isolated(qs_host *host, const qs_world *world, const qs_set *set, const char *claim)
{
    QS_ACTORS(holder, world) {
        if (qs_has(set, holder))
            continue;
        QS_MEMBERS(a, &actor_of(world, holder)->external)
            if (qs_has(set, a))
                return qs_refute(host, "%s %s, but %s's external set has it", qs_name(host, a), claim,
                                 qs_name(host, holder));
    }
    QS_IN_FLIGHT(envelope, world) {
        const mac_message *message = envelope->message;
        if (qs_has(set, envelope->to))
            return qs_refute(host, "%s %s, but %s is in flight to it", qs_name(host, envelope->to), claim,
                             qs_message_name(host, message));
        if (message->kind == MAC_APP)
            QS_MEMBERS(a, &message->actors)
                if (qs_has(set, a))
                    return qs_refute(host, "%s %s, but %s, in flight to %s, names it", qs_name(host, a),
                                     claim, qs_message_name(host, message), qs_name(host, envelope->to));
    }
    return true;
}

static bool is_confirmed(const mac_cycle *cycle)
{
    return qs_subset(&cycle->members, &cycle->confirmed);
}

static bool true_cycle(qs_host *host, const qs_world *world)
{
    static const char claim[] = "is in a confirmed cycle";
    QS_EACH(const mac_cycle, cycle, &detector_of(world)->cycles) {
        if (!is_confirmed(cycle))
            continue;
        QS_MEMBERS(a, &cycle->members)
            if (is_collected(world, a) || actor_of(world, a)->status != MAC_BLOCKED)
                return qs_refute(host, "%s %s, but is %s", qs_name(host, a), claim,
                                 is_collected(world, a) ? "collected already" : "running");
        if (!is_isolated(host, world, &cycle->members, claim))
            return false;
    }
    return true;
}

static bool sound(qs_host *host, const qs_world *world)
{
    qs_set collected = {0};
    QS_ACTORS(a, world) {
        if (!is_collected(world, a))
            continue;
        if (actor_of(world, a)->status == MAC_RUNNING)
            return qs_refute(host, "%s was collected while it was running", qs_name(host, a));
        qs_add(host, &collected, a);
    }
    return qs_size(&collected) == 0 || is_isolated(host, world, &collected, "was collected");
}

/* A crashed actor never blocks or confirms, so it counts as running. So does whatever a message that it
 * will never take or send could reach. */
static void push_what_a_crash_keeps(qs_host *host, qs_stack *pending, const qs_process *crashed)
{
    const qs_queue *queues[] = {&crashed->inbox, &crashed->outbox};
    for (size_t which = 0; which < 2; which++) {
        for (size_t at = 0; at < queues[which]->count; at++) {
            const qs_envelope *envelope = &queues[which]->items[at];
            const mac_message *message = envelope->message;
            if (qs_is_actor(envelope->to))
                qs_push(host, pending, envelope->to);
            if (message->kind == MAC_APP)
                QS_MEMBERS(a, &message->actors)
                    qs_push(host, pending, a);
        }
    }
}

static bool complete(qs_host *host, const qs_world *world)
{
    bool *reached = qs_scratch(host, world->commons.actor_count, sizeof *reached);
    qs_stack pending = {0};
    QS_ACTORS(a, world) {
        const qs_process *process = qs_process_of(world, a);
        if (!process->collected && (actor_of(world, a)->status == MAC_RUNNING || process->crashed))
            qs_push(host, &pending, a);
        if (process->crashed)
            push_what_a_crash_keeps(host, &pending, process);
    }
    for (qs_ref a; (a = qs_pop(&pending)) != QS_NONE;) {
        if (reached[qs_index(a)])
            continue;
        reached[qs_index(a)] = true;
        QS_MEMBERS(b, &actor_of(world, a)->external)
            qs_push(host, &pending, b);
    }
    QS_ACTORS(a, world)
        if (!is_collected(world, a) && !reached[qs_index(a)])
            return qs_refute(host,
                             "no %s actor can reach %s (count %" PRId64
                             "), yet the protocol has no step left to collect it",
                             world->commons.crashed ? "running or crashed" : "running", qs_name(host, a),
                             actor_of(world, a)->count);
    return true;
}

static bool agreement(qs_host *host, const qs_world *world)
{
    QS_EACH(const mac_cycle, cycle, &detector_of(world)->cycles)
        QS_MEMBERS(a, &cycle->confirmed)
            if (qs_has(&cycle->misperceived, a))
                return qs_refute(
                    host, "%s is confirmed in %s, but the detector's view of it was wrong at that DETECT",
                    qs_name(host, a), qs_name(host, cycle->token));
    return true;
}

static bool is_perceived_truly(const qs_world *world, qs_ref a, tally references)
{
    const mac_actor *actor = actor_of(world, a);
    const mac_perception *entry = QS_GET(const mac_perception, &detector_of(world)->perceived, a);
    QS_IN_FLIGHT(envelope, world)
        if (envelope->to == a && ((const mac_message *)envelope->message)->kind != MAC_CNF)
            return false;
    return !is_collected(world, a) && actor->status == MAC_BLOCKED && entry && entry->count == actor->count &&
           qs_subset(&entry->external, &actor->external) && qs_subset(&actor->external, &entry->external) &&
           actor->count == references.holders + references.carriers;
}

static bool needs_history(const qs_model *model)
{
    return model->properties & QS_BIT(qs_model_property(model, "agreement"));
}

/* DETECT changes only PC and the CNFs in flight, so the state after it tells the truth at it. */
static void record_history(qs_host *host, qs_world *world, const qs_step *step, const void *taken)
{
    (void)taken;
    if (step->rule != MAC_DETECT)
        return;
    mac_detector *k = world->service.state;
    mac_cycle *cycle = QS_GET(mac_cycle, &k->cycles, qs_token_ref(QS_SERVICE, (size_t)k->next_token - 1));
    const tally *tallies = tally_references(host, world, false);
    QS_MEMBERS(a, &cycle->members)
        if (!is_perceived_truly(world, a, tallies[qs_index(a)]))
            qs_add(host, &cycle->misperceived, a);
}

static bool is_consistent(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        const mac_actor *actor = actor_of(world, a);
        if (qs_has(&actor->external, a))
            return qs_refute(host, "%s's external set has %s itself", qs_name(host, a), qs_name(host, a));
        if (!qs_subset(&actor->heap, &actor->external))
            return qs_refute(host, "%s's heap is no subset of its external set", qs_name(host, a));
    }
    QS_EACH(const mac_cycle, cycle, &detector_of(world)->cycles)
        if (!qs_subset(&cycle->confirmed, &cycle->members))
            return qs_refute(host, "an actor has confirmed %s, and is no member",
                             qs_name(host, cycle->token));
    return true;
}

void mac_draw_perceived(qs_host *host, const mac_detector *k)
{
    QS_EACH(const mac_perception, entry, &k->perceived) {
        const char *note = qs_format(host, "count %" PRId64, entry->count);
        QS_EACH(const mac_cycle, cycle, &k->cycles)
            if (qs_has(&cycle->members, entry->actor))
                note = qs_format(host, "%s, %s %s", note,
                                 qs_has(&cycle->confirmed, entry->actor) ? "confirmed" : "asked",
                                 qs_name(host, cycle->token));
        qs_draw_node(host, QS_BELIEF, entry->actor, QS_LOOK_BLOCKED, note);
    }
}

static void draw(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        const mac_actor *actor = actor_of(world, a);
        if (is_collected(world, a)) {
            qs_draw_node(host, QS_TRUTH, a, QS_LOOK_GONE, NULL);
            continue;
        }
        qs_draw_node(host, QS_TRUTH, a, actor->status == MAC_RUNNING ? QS_LOOK_ACTIVE : QS_LOOK_BLOCKED,
                     qs_format(host, "count %" PRId64, actor->count));
        QS_MEMBERS(b, &actor->external)
            qs_draw_edge(host, QS_TRUTH, a, b, NULL);
    }
    mac_draw_perceived(host, detector_of(world));
    QS_EACH(const mac_perception, entry, &detector_of(world)->perceived)
        QS_MEMBERS(b, &entry->external)
            qs_draw_edge(host, QS_BELIEF, entry->actor, b, NULL);
}

/* The view "references": who holds whom, what is in flight to actors, and what the detector has concluded. */

static void hide_heap(qs_host *host, void *actor)
{
    qs_clear(host, &((mac_actor *)actor)->heap);
}

/* Of PT and PC there remain only the confirmed cycles and those that have a member outside PT. */
static void hide_sound_perceptions(qs_host *host, void *service)
{
    mac_detector *k = service, shown = {0};
    QS_EACH(const mac_cycle, cycle, &k->cycles) {
        qs_set known = {0};
        QS_MEMBERS(a, &cycle->members)
            if (QS_GET(const mac_perception, &k->perceived, a))
                qs_add(host, &known, a);
        if (!is_confirmed(cycle) && qs_size(&known) == qs_size(&cycle->members))
            continue;
        *QS_PUT(host, mac_cycle, &shown.cycles, cycle->token) = *cycle;
        QS_MEMBERS(a, &known)
            (void)QS_PUT(host, mac_perception, &shown.perceived, a);
    }
    *k = shown;
}

static bool hide_detector_traffic(qs_host *host, qs_ref to, void *message)
{
    (void)host;
    ((mac_message *)message)->token = QS_NONE;
    return to != QS_SERVICE;
}

enum { REFERENCES = QS_BIT(0) };

static const qs_view views[] = {
    {"references", hide_heap, hide_sound_perceptions, hide_detector_traffic},
    {0},
};

static const qs_property properties[] = {
    {"refcount", "each count, with the INCs and DECs in flight, equals the references that exist (WF 1)",
     refcount, .is_default = true, .views = REFERENCES},
    {"perceived", "every member of a perceived cycle is in the perceived topology (WF 3)", perceived,
     .is_default = true, .views = REFERENCES},
    {"true-cycle", "a confirmed cycle is blocked, and nothing else can reach it (Theorems 1 and 3)",
     true_cycle, .is_default = true, .views = REFERENCES},
    {"sound", "no collected actor was running, or can be reached by a reference or a message", sound,
     .is_default = true, .views = REFERENCES},
    {"complete", "once the protocol has no step left, a running actor reaches every uncollected one",
     complete, .is_default = true, .only_when_quiet = true},
    {"agreement", "the detector's view of a confirmed member was true when it found the cycle (Theorem 2)",
     agreement},
    {"printed-refcount", "refcount over heaps, not external sets, as the paper's Definition 1 prints it",
     printed_refcount},
    {0},
};

const qs_spec qs_mac = {
    .interface_version = QS_INTERFACE_VERSION,
    .protocol = &qs_mac_protocol,
    .properties = properties,
    .views = views,
    .needs_history = needs_history,
    .record_history = record_history,
    .is_consistent = is_consistent,
    .draw = draw,
    .belief_name = "the detector's view",
    .reducible = &qs_mac_reducible,
};
