/* drl-collect, described to the reference host. */
#include "model/drl_collect/protocol.h"
#include "model/drl/protocol.h"
#include "model/drl_collect/actor.h"
#include "model/drl_collect/aggregator.h"

static bool sendinfo(qs_host *host, drlc_actor *a)
{
    return drlc_send_due(host, a, &a->roots, false);
}

static bool sendrelease(qs_host *host, drlc_actor *a)
{
    return drlc_send_due(host, a, &a->roots, true);
}

QS_ADAPT(drlc_spawn, self);
QS_ADAPT(drlc_drop, self, args->x);
QS_ADAPT(drlc_send, self, args->x, &args->set);
QS_ADAPT(drlc_idle, self);
QS_ADAPT(drlc_receive, self, message);
QS_ADAPT(sendinfo, self);
QS_ADAPT(sendrelease, self);
QS_ADAPT(drlc_recvnews, self, message);
QS_ADAPT(drlc_take_snapshot, self);
QS_ADAPT(drlc_recvsnapshot, self, message);
QS_ADAPT(drlc_destroy, self);

static void choose_drop(qs_host *host, const void *self, qs_args *args)
{
    args->x = qs_pick(host, &((const drlc_actor *)self)->roots);
}

static void choose_send(qs_host *host, const void *self, qs_args *args)
{
    qs_set known = QS_COPY(host, qs_ref, &((const drlc_actor *)self)->roots);
    qs_add(host, &known, qs_self(host));
    args->x = qs_pick(host, &known);
    args->set = qs_pick_subset(host, &known, 0, qs_bound(host, DRLC_PAYLOAD));
}

static void retire(qs_host *host, void *actor)
{
    drlc_retire(host, actor);
}

enum { RECEIVES = QS_TAKES | QS_HOUSEKEEPING };

static const qs_rule rules[] = {
    [DRLC_SPAWN] = {"SPAWN", "a busy actor creates another, and a refob to it", drlc_spawn_step,
                    .spends = QS_BIT(DRLC_ACTORS)},
    [DRLC_DROP] = {"DROP", "the program forgets an actor", drlc_drop_step, choose_drop, {.x = "b"}},
    [DRLC_SEND] = {"SEND",
                   "sends b a new refob to each of R",
                   drlc_send_step,
                   choose_send,
                   {.x = "b", .set = "R"},
                   .spends = QS_BIT(DRLC_SENDS)},
    [DRLC_IDLE_RULE] = {"IDLE", "ends a behaviour", drlc_idle_step},
    [DRLC_RECEIVE] = {"RECEIVE", "takes refobs, and is busy", drlc_receive_step, .flags = RECEIVES,
                      .message = DRLC_APP},
    [DRLC_SENDINFO] = {"SENDINFO", "sends each actor that it keeps one batch of infos and spare refobs",
                       sendinfo_step, .flags = QS_HOUSEKEEPING},
    [DRLC_SENDRELEASE] = {"SENDRELEASE",
                          "sends each actor that it has dropped one batch of infos and releases",
                          sendrelease_step, .flags = QS_HOUSEKEEPING},
    [DRLC_RECVNEWS] = {"RECVNEWS", "takes a batch, and compacts its facts", drlc_recvnews_step,
                       .flags = RECEIVES, .message = DRLC_NEWS},
    [DRLC_SNAPSHOT_RULE] = {"SNAPSHOT", "an idle actor with an empty queue sends its facts to the aggregator",
                            drlc_take_snapshot_step, .flags = QS_HOUSEKEEPING},
    [DRLC_RECVSNAPSHOT] = {"RECVSNAPSHOT", "the aggregator stores a snapshot", drlc_recvsnapshot_step,
                           .flags = RECEIVES | QS_BY_SERVICE, .message = DRLC_SNAPSHOT},
    [DRLC_DESTROY] = {"DESTROY", "the aggregator destroys the finalized actors, and releases what they held",
                      drlc_destroy_step, .flags = QS_HOUSEKEEPING | QS_BY_SERVICE},
    {0},
};

#define FACTS(record) QS_FIELD(record, facts, QS_MAP, QS_OF_TOKENS, &drl_refob_record)
#define ALONG                                                                                                \
    QS_FIELD(drlc_message, token, QS_REF, QS_RARE | QS_OF_TOKENS | QS_OR_NULL),                              \
        QS_FIELD(drlc_message, sender, QS_REF, QS_RARE | QS_OF_ACTORS | QS_OR_NULL)

static const qs_message_kind messages[] = {
    {"app", QS_FIELDS(ALONG, FACTS(drlc_message))},
    {"news", QS_FIELDS(ALONG, FACTS(drlc_message))},
    {"snapshot", QS_FIELDS(QS_FIELD(drlc_message, sender, QS_REF, QS_OF_ACTORS), FACTS(drlc_message))},
    {0},
};

static const qs_bound_info bounds[] = {
    {"actors", "actors ever created", 2, 1, QS_MOST_ACTORS, .is_budget = true},
    {"sends", "SEND steps in a run", 1, 0, QS_MOST_STEPS, .is_budget = true},
    {"payload", "references in one message", 1, 0, QS_MOST_ACTORS},
    {0},
};

static const qs_variant_info variants[] = {
    {"destroy-without-release", "DESTROY does not release what the destroyed actors held", true},
    {"release-without-info", "a release leaves out the refobs that were created using the released one",
     true},
    {"snapshot-with-mail", "SNAPSHOT does not wait for an empty queue", true},
    {0},
};

static const char *const witnesses[] = {"two or more actors were destroyed together",
                                        "the aggregator released a destroyed actor's refob",
                                        "one message carried several infos or releases", NULL};
static const char *const statuses[] = {"busy", "idle", "reported", NULL};
static const qs_record acquaintance =
    QS_RECORD(drlc_acquaintance, QS_FIELD(drlc_acquaintance, token, QS_REF, QS_OF_TOKENS));
static const qs_record snapshot = QS_RECORD(drl_snapshot, FACTS(drl_snapshot));

const qs_protocol qs_drl_collect_protocol = {
    .name = "drl-collect",
    .summary = "DRL with an aggregator that destroys garbage, and with batched infos and releases",
    .actor = QS_RECORD(drlc_actor, QS_FIELD(drlc_actor, status, QS_ENUM, .names = statuses),
                       QS_FIELD(drlc_actor, roots, QS_SET, QS_OF_ACTORS),
                       QS_FIELD(drlc_actor, in_use, QS_MAP, QS_OF_ACTORS, &acquaintance), FACTS(drlc_actor),
                       QS_FIELD(drlc_actor, next_token, QS_SERIAL)),
    .service = QS_RECORD(drlc_aggregator, QS_FIELD(drlc_aggregator, store, QS_MAP, QS_OF_ACTORS, &snapshot)),
    .service_name = "aggregator",
    .message_size = sizeof(drlc_message),
    .messages = messages,
    .rules = rules,
    .bounds = bounds,
    .variants = variants,
    .witnesses = witnesses,
    .delivery = QS_CAUSAL,
    .retire = retire,
};
