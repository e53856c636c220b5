/* crgc-collect, described to either host. */
#include "model/crgc_collect/protocol.h"
#include "model/acts.h"
#include "model/crgc_collect/actor.h"
#include "model/crgc_collect/collector.h"

QS_ADAPT(crgcc_spawn, self);
QS_ADAPT(crgcc_send, self, args->x, &args->set);
QS_ADAPT(crgcc_receive, self, message);
QS_ADAPT(crgcc_deactivate, self, args->x);
QS_ADAPT(crgcc_idle, self);
QS_ADAPT(crgcc_take_snapshot, self);
QS_ADAPT(crgcc_recvsnapshot, self, message);
QS_ADAPT(crgcc_destroy, self);

static void choose_held(qs_host *host, const void *self, qs_args *args)
{
    const qs_set held = QS_KEYS(host, qs_count, &((const crgcc_actor *)self)->active);
    args->x = qs_pick(host, &held);
}

static void choose_send(qs_host *host, const void *self, qs_args *args)
{
    qs_set known = QS_KEYS(host, qs_count, &((const crgcc_actor *)self)->active);
    qs_add(host, &known, qs_self(host));
    args->x = qs_pick(host, &known);
    args->set = qs_pick_subset(host, &known, 0, qs_bound(host, CRGCC_PAYLOAD));
}

static void start(qs_host *host, void *first)
{
    crgcc_change(host, first, qs_self(host))->is_announced = true;
}

/* A destroyed actor keeps its status, which tells whether it was busy. */
static void retire(qs_host *host, void *state)
{
    crgcc_actor *a = state;
    QS_EACH(crgcc_shadow, change, &a->changes)
        qs_clear(host, &change->holds);
    qs_clear(host, &a->changes);
    qs_clear(host, &a->active);
    a->received = 0;
}

static const qs_rule rules[] = {
    {"SPAWN", "a busy actor creates another, and holds it", crgcc_spawn_step, .spends = QS_BIT(CRGCC_ACTORS)},
    {"SEND",
     "sends b a reference to each of R, and notes that it has created them",
     crgcc_send_step,
     choose_send,
     {.x = "b", .set = "R"},
     .spends = QS_BIT(CRGCC_SENDS)},
    {"RECEIVE", "takes references, and is busy", crgcc_receive_step, .flags = QS_TAKES | QS_HOUSEKEEPING,
     .message = CRGCC_APP},
    {"DEACTIVATE", "gives up all its references to b", crgcc_deactivate_step, choose_held, {.x = "b"}},
    {"IDLE", "ends a behaviour", crgcc_idle_step},
    {"SNAPSHOT", "an idle actor sends the collector what has changed since its last",
     crgcc_take_snapshot_step, .flags = QS_HOUSEKEEPING},
    {"RECVSNAPSHOT", "the collector adds a snapshot to its sums", crgcc_recvsnapshot_step,
     .flags = QS_TAKES | QS_HOUSEKEEPING | QS_BY_SERVICE, .message = CRGCC_SNAPSHOT},
    {"DESTROY", "the collector destroys the actors that appear quiescent", crgcc_destroy_step,
     .flags = QS_HOUSEKEEPING | QS_BY_SERVICE},
    {0},
};

QS_RUNS(.spawn = "SPAWN", .send = "SEND", .receive = "RECEIVE", .drop = "DEACTIVATE", .idle = "IDLE",
        .drops_while_idle = true);

static const qs_record shadow = QS_RECORD(crgcc_shadow, QS_FIELD(crgcc_shadow, undelivered, QS_INT),
                                          QS_FIELD(crgcc_shadow, holds, QS_COUNTS, QS_OF_ACTORS),
                                          QS_FIELD(crgcc_shadow, is_announced, QS_BOOL, QS_RARE),
                                          QS_FIELD(crgcc_shadow, has_reported, QS_BOOL, QS_RARE));

static const qs_message_kind messages[] = {
    {"APP", QS_FIELDS(QS_FIELD(crgcc_message, actors, QS_SET, QS_OF_ACTORS))},
    {"SNAPSHOT", QS_FIELDS(QS_FIELD(crgcc_message, sender, QS_REF, QS_OF_ACTORS),
                           QS_FIELD(crgcc_message, received, QS_INT),
                           QS_FIELD(crgcc_message, changes, QS_MAP, QS_OF_ACTORS, &shadow))},
    {0},
};

static const qs_bound_info bounds[] = {
    {"actors", "actors ever created", 2, 1, QS_MOST_ACTORS, .is_budget = true},
    {"sends", "SEND steps in a run", 1, 0, QS_MOST_STEPS, .is_budget = true},
    {"payload", "references in one message", 1, 0, QS_MOST_ACTORS},
    {0},
};

static const qs_variant_info variants[] = {
    {"no-counts", "the collector does not compare the messages sent with those received", true},
    {"no-created", "SEND does not note the references that it creates", true},
    {"no-deactivated", "DEACTIVATE does not note the references that it gives up", true},
    {0},
};

static const char *const statuses[] = {"busy", "idle", "reported", NULL};

const qs_protocol qs_crgc_collect_protocol = {
    .name = "crgc-collect",
    .summary = "CRGC with a collector that adds up snapshots of changes, and destroys garbage",
    .actor = QS_RECORD(crgcc_actor, QS_FIELD(crgcc_actor, status, QS_ENUM, .names = statuses),
                       QS_FIELD(crgcc_actor, received, QS_INT),
                       QS_FIELD(crgcc_actor, active, QS_COUNTS, QS_OF_ACTORS),
                       QS_FIELD(crgcc_actor, changes, QS_MAP, QS_OF_ACTORS, &shadow)),
    .service = QS_RECORD(crgcc_collector, QS_FIELD(crgcc_collector, shadows, QS_MAP, QS_OF_ACTORS, &shadow)),
    .service_name = "collector",
    .message_size = sizeof(crgcc_message),
    .messages = messages,
    .rules = rules,
    .bounds = bounds,
    .variants = variants,
    .witnesses = (const char *const[]){"two or more actors were destroyed together", NULL},
    .delivery = QS_FIFO,
    .start = start,
    .retire = retire,
};
