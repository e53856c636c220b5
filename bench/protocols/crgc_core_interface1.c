/* crgc_core.c, written for interface 1. */
#include "unreached.h"

#include <quiesce.h>

/* The references that an actor has made for one holder. */
typedef struct made {
    qs_ref holder;
    qs_map targets; /* of qs_count */
} made;

/* The maps hold qs_count, except `created`, which holds `made`. */
typedef struct actor {
    qs_int idle, received;
    qs_map sent, active, deactivated, created;
    qs_int has_snapshot, was_idle, had_received;
    qs_map had_sent, had_active, had_deactivated, had_created;
} actor;

enum { APP };
typedef struct note {
    qs_int kind;
    qs_set refs;
} note;

static void note_created(qs_host *host, actor *a, qs_ref holder, qs_ref target)
{
    qs_count_add(host, &QS_PUT(host, made, &a->created, holder)->targets, target, 1);
}

static void begin(qs_host *host, actor *a, qs_ref name)
{
    qs_count_add(host, &a->active, name, 1);
    note_created(host, a, name, name);
}

static void start(qs_host *host, void *first)
{
    begin(host, first, qs_self(host));
}

static bool idle(qs_host *host, actor *a)
{
    QS_REQUIRE(host, !a->idle, "it is idle");
    QS_EFFECT(host);
    a->idle = true;
    return true;
}

static bool spawn(qs_host *host, actor *a)
{
    QS_REQUIRE(host, !a->idle, "it is idle");
    QS_EFFECT(host);
    const qs_ref b = qs_spawn(host);
    actor *child = qs_spawned_state(host, b);
    qs_count_add(host, &a->active, b, 1);
    begin(host, child, b);
    note_created(host, child, qs_self(host), b);
    return true;
}

static bool deactivate(qs_host *host, actor *a, qs_ref b)
{
    const qs_int copies = qs_count_of(&a->active, b);
    QS_REQUIRE(host, !a->idle && copies > 0, "it is idle, or holds no such reference");
    QS_EFFECT(host);
    qs_count_add(host, &a->active, b, -copies);
    qs_count_add(host, &a->deactivated, b, copies);
    return true;
}

static bool send_references(qs_host *host, actor *a, qs_ref b, const qs_set *refs)
{
    QS_REQUIRE(host, !a->idle && qs_count_of(&a->active, b) > 0, "it is idle, or holds no such reference");
    QS_MEMBERS(c, refs)
        QS_REQUIRE(host, qs_count_of(&a->active, c) > 0, "it holds no such reference");
    QS_EFFECT(host);
    qs_count_add(host, &a->sent, b, 1);
    QS_MEMBERS(c, refs)
        note_created(host, a, b, c);
    qs_send(host, b, &(note){APP, qs_map_copy(host, refs, sizeof(qs_ref))});
    return true;
}

static bool receive(qs_host *host, actor *a, const note *message)
{
    QS_REQUIRE(host, a->idle, "it is busy");
    QS_EFFECT(host);
    QS_MEMBERS(c, &message->refs)
        qs_count_add(host, &a->active, c, 1);
    a->received++;
    a->idle = false;
    return true;
}

static qs_map copy_counts(qs_host *host, const qs_map *counts)
{
    return qs_map_copy(host, counts, sizeof(qs_count));
}

static bool snapshot(qs_host *host, actor *a)
{
    QS_REQUIRE(host, !a->has_snapshot, "it has taken its snapshot");
    QS_EFFECT(host);
    a->has_snapshot = true;
    a->was_idle = a->idle;
    a->had_received = a->received;
    a->had_sent = copy_counts(host, &a->sent);
    a->had_active = copy_counts(host, &a->active);
    a->had_deactivated = copy_counts(host, &a->deactivated);
    QS_EACH(const made, entry, &a->created)
        QS_PUT(host, made, &a->had_created, entry->holder)->targets = copy_counts(host, &entry->targets);
    return true;
}

static void pick_target(qs_host *host, const void *self, qs_args *args)
{
    const qs_set known = QS_KEYS(host, qs_count, &((const actor *)self)->active);
    args->x = qs_pick(host, &known);
}

static void pick_message(qs_host *host, const void *self, qs_args *args)
{
    const qs_set known = QS_KEYS(host, qs_count, &((const actor *)self)->active);
    args->x = qs_pick(host, &known);
    args->set = qs_pick_subset(host, &known, 0, (qs_int)known.count);
}

static qs_set quiescent(qs_host *host, const qs_world *world)
{
    unsigned awake = 0, edges[MOST] = {0};
    QS_ACTORS(a, world) {
        const actor *s = qs_state_of(world, a);
        awake |= (unsigned)!s->idle << qs_index(a);
        QS_EACH(const qs_count, held, &s->active)
            edges[qs_index(a)] |= 1U << qs_index(held->key);
    }
    QS_IN_FLIGHT(mail, world) {
        awake |= 1U << qs_index(mail->to);
        QS_MEMBERS(c, &((const note *)mail->message)->refs)
            awake |= 1U << qs_index(c);
    }
    return unreached(host, world, awake, edges);
}

static qs_set appears_quiescent(qs_host *host, const qs_world *world)
{
    unsigned awake = 0, edges[MOST] = {0};
    qs_int pending[MOST] = {0}, held[MOST][MOST] = {{0}};
    QS_ACTORS(a, world) {
        const actor *s = qs_state_of(world, a);
        awake |= (unsigned)!s->was_idle << qs_index(a);
        pending[qs_index(a)] -= s->had_received;
        QS_EACH(const qs_count, c, &s->had_sent)
            pending[qs_index(c->key)] += c->count;
        QS_EACH(const qs_count, c, &s->had_deactivated)
            held[qs_index(a)][qs_index(c->key)] -= c->count;
        QS_EACH(const made, entry, &s->had_created)
            QS_EACH(const qs_count, c, &entry->targets) {
                held[qs_index(entry->holder)][qs_index(c->key)] += c->count;
                if (!((const actor *)qs_state_of(world, entry->holder))->has_snapshot)
                    awake |= 1U << qs_index(c->key);
            }
    }
    QS_ACTORS(a, world) {
        awake |= (unsigned)(pending[qs_index(a)] != 0) << qs_index(a);
        QS_ACTORS(b, world)
            edges[qs_index(a)] |= (unsigned)(held[qs_index(a)][qs_index(b)] > 0) << qs_index(b);
    }
    return unreached(host, world, awake, edges);
}

static void show_live(qs_host *host, void *state)
{
    actor *a = state;
    actor shown = {.idle = a->idle};
    QS_EACH(const qs_count, held, &a->active)
        qs_count_add(host, &shown.active, held->key, 1);
    *a = shown;
}

static void show_snapshot(qs_host *host, void *state)
{
    (void)host;
    actor *a = state;
    a->idle = a->received = 0;
    a->sent = a->active = a->deactivated = a->created = a->had_active = (qs_map){0};
}

static bool hide(qs_host *host, qs_ref to, void *message)
{
    (void)host, (void)to, (void)message;
    return false;
}

static bool sound(qs_host *host, const qs_world *world)
{
    const qs_set seem = appears_quiescent(host, world), are = quiescent(host, world);
    return qs_subset(&seem, &are) || qs_refute(host, "%s appear quiescent, and %s are",
                                               qs_set_name(host, &seem), qs_set_name(host, &are));
}

QS_ADAPT(idle, self);
QS_ADAPT(spawn, self);
QS_ADAPT(deactivate, self, args->x);
QS_ADAPT(send_references, self, args->x, &args->set);
QS_ADAPT(receive, self, message);
QS_ADAPT(snapshot, self);

enum { ACTORS, SENDS };

static const qs_rule rules[] = {
    {"IDLE", "finishes its message", idle_step},
    {"SPAWN", "creates an actor", spawn_step, .spends = QS_BIT(ACTORS)},
    {"DEACTIVATE", "gives up its references to b", deactivate_step, pick_target, {"b"}},
    {"SEND",
     "sends references",
     send_references_step,
     pick_message,
     {"b", NULL, "refs"},
     .spends = QS_BIT(SENDS)},
    {"RECEIVE", "takes a message", receive_step, .flags = QS_TAKES, .message = APP},
    {"SNAPSHOT", "copies its record, once", snapshot_step},
    {0},
};

static const qs_message_kind messages[] = {[APP] = {"APP", QS_FIELDS(QS_FIELD(note, refs, QS_SET))}, {0}};

static const qs_bound_info bounds[] = {
    [ACTORS] = {"actors", "actors ever created", 3, 1, MOST, .is_budget = true},
    [SENDS] = {"sends", "SEND steps in a run", 1, 0, QS_MOST_STEPS, .is_budget = true},
    {0},
};

static const qs_record made_record = QS_RECORD(made, QS_FIELD(made, targets, QS_COUNTS));

static const qs_protocol protocol = {
    .name = "crgc-core",
    .summary = "CRGC's core",
    .actor = QS_RECORD(actor, QS_FIELD(actor, idle, QS_BOOL), QS_FIELD(actor, received, QS_INT),
                       QS_FIELD(actor, sent, QS_COUNTS), QS_FIELD(actor, active, QS_COUNTS),
                       QS_FIELD(actor, deactivated, QS_COUNTS),
                       QS_FIELD(actor, created, QS_MAP, .entry = &made_record),
                       QS_FIELD(actor, has_snapshot, QS_BOOL), QS_FIELD(actor, was_idle, QS_BOOL),
                       QS_FIELD(actor, had_received, QS_INT), QS_FIELD(actor, had_sent, QS_COUNTS),
                       QS_FIELD(actor, had_active, QS_COUNTS), QS_FIELD(actor, had_deactivated, QS_COUNTS),
                       QS_FIELD(actor, had_created, QS_MAP, .entry = &made_record)),
    .message_size = sizeof(note),
    .messages = messages,
    .rules = rules,
    .bounds = bounds,
    .delivery = QS_UNORDERED,
    .start = start,
};

static const qs_view views[] = {
    {"live", show_live, .digest = quiescent},
    {"snapshots", show_snapshot, .blur_message = hide, .digest = appears_quiescent},
    {0},
};

static const qs_property properties[] = {
    {"sound", "an actor that appears quiescent is quiescent", sound, .is_default = true,
     .views = QS_BIT(0) | QS_BIT(1)},
    {0},
};

static const qs_spec spec = {QS_INTERFACE_VERSION, &protocol, properties, views};
QS_EXPORT(spec);
