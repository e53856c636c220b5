/* DRL, described to the reference host. */
#include "model/drl/protocol.h"
#include "model/drl/actor.h"
#include "model/drl/external.h"

QS_ADAPT(drl_spawn, self);
QS_ADAPT(drl_send, self, args->x, &args->set);
QS_ADAPT(drl_idle, self);
QS_ADAPT(drl_receive, self, message);
QS_ADAPT(drl_sendinfo, self, args->x, args->y);
QS_ADAPT(drl_info, self, message);
QS_ADAPT(drl_sendrelease, self, args->x);
QS_ADAPT(drl_release, self, message);
QS_ADAPT(drl_compaction, self, args->x);
QS_ADAPT(drl_take_snapshot, self);
QS_ADAPT(drl_out, self, message);
QS_ADAPT(drl_ignore, message);
QS_ADAPT(drl_in, self, args->x, &args->set);

/* The refobs of which the actor holds the fact at this offset. */
static qs_set tokens_with(qs_host *host, const drl_actor *a, size_t fact)
{
    qs_set tokens = {0};
    QS_EACH(const drl_refob, x, &a->facts)
        if (*(const qs_int *)(const void *)((const char *)x + fact))
            qs_add(host, &tokens, x->token);
    return tokens;
}

static void choose_send(qs_host *host, const void *self, qs_args *args)
{
    const qs_set active = tokens_with(host, self, offsetof(drl_refob, active));
    args->x = qs_pick(host, &active);
    args->set = qs_pick_subset(host, &active, 0, qs_bound(host, DRL_PAYLOAD));
}

static void choose_sendinfo(qs_host *host, const void *self, qs_args *args)
{
    const qs_set made = tokens_with(host, self, offsetof(drl_refob, using));
    args->y = qs_pick(host, &made);
    if (args->y)
        args->x = QS_GET(const drl_refob, &((const drl_actor *)self)->facts, args->y)->using;
}

static void choose_sendrelease(qs_host *host, const void *self, qs_args *args)
{
    const qs_set active = tokens_with(host, self, offsetof(drl_refob, active));
    args->x = qs_pick(host, &active);
}

static void choose_compaction(qs_host *host, const void *self, qs_args *args)
{
    const qs_set released = tokens_with(host, self, offsetof(drl_refob, released));
    args->x = qs_pick(host, &released);
}

static void choose_in(qs_host *host, const void *self, qs_args *args)
{
    qs_set known = QS_COPY(host, qs_ref, &((const drl_external *)self)->receptionists);
    args->x = qs_pick(host, &known);
    qs_add(host, &known, QS_SERVICE);
    args->set = qs_pick_subset(host, &known, 0, qs_bound(host, DRL_PAYLOAD));
}

static void start(qs_host *host, void *first)
{
    drl_actor *a = first;
    drl_know_self(host, a, qs_self(host));
    if (qs_bound(host, DRL_EXTERNAL))
        drl_about(host, &a->facts, qs_mint(host, &a->next_token), qs_self(host), QS_SERVICE)->active = true;
}

enum { RECEIVES = QS_TAKES | QS_HOUSEKEEPING, LEAVES = RECEIVES | QS_BY_SERVICE };

static const qs_rule rules[] = {
    {"SPAWN", "a busy actor creates another, and a refob to it", drl_spawn_step,
     .spends = QS_BIT(DRL_ACTORS)},
    {"SEND",
     "sends along x a new refob for each of Y",
     drl_send_step,
     choose_send,
     {.x = "x", .set = "Y"},
     .spends = QS_BIT(DRL_SENDS)},
    {"IDLE", "ends a behaviour", drl_idle_step},
    {"RECEIVE", "an idle actor takes refobs, and is busy", drl_receive_step, .flags = RECEIVES,
     .message = DRL_APP},
    {"SENDINFO",
     "tells y's target that z was created using y",
     drl_sendinfo_step,
     choose_sendinfo,
     {.x = "y", .y = "z"}},
    {"INFO", "learns that a refob to it was created", drl_info_step, .flags = RECEIVES, .message = DRL_INFO},
    {"SENDRELEASE",
     "gives up x, and says how many messages went along it",
     drl_sendrelease_step,
     choose_sendrelease,
     {.x = "x"}},
    {"RELEASE", "learns of a release, once those messages have arrived", drl_release_step, .flags = RECEIVES,
     .message = DRL_RELEASE},
    {"COMPACTION",
     "forgets a refob that was created and released",
     drl_compaction_step,
     choose_compaction,
     {.x = "x"},
     QS_HOUSEKEEPING},
    {"SNAPSHOT", "an idle actor puts its facts in the store", drl_take_snapshot_step,
     .flags = QS_HOUSEKEEPING},
    {"OUT", "E takes refobs, whose targets become receptionists", drl_out_step, .flags = LEAVES,
     .message = DRL_APP},
    {"INFOOUT", "E takes an info", drl_ignore_step, .flags = LEAVES, .message = DRL_INFO},
    {"RELEASEOUT", "E takes a release", drl_ignore_step, .flags = LEAVES, .message = DRL_RELEASE},
    {"IN",
     "E sends a receptionist refobs to each of T",
     drl_in_step,
     choose_in,
     {.x = "a", .set = "T"},
     QS_BY_SERVICE,
     .spends = QS_BIT(DRL_INPUTS)},
    {0},
};

enum { PROCESS = QS_OF_ACTORS | QS_OR_SERVICE };

const qs_record drl_refob_record =
    QS_RECORD(drl_refob, QS_FIELD(drl_refob, owner, QS_REF, PROCESS),
              QS_FIELD(drl_refob, target, QS_REF, PROCESS), QS_FIELD(drl_refob, created, QS_BOOL, QS_RARE),
              QS_FIELD(drl_refob, active, QS_BOOL, QS_RARE), QS_FIELD(drl_refob, released, QS_BOOL, QS_RARE),
              QS_FIELD(drl_refob, sent, QS_INT, QS_RARE), QS_FIELD(drl_refob, received, QS_INT, QS_RARE),
              QS_FIELD(drl_refob, using, QS_REF, QS_RARE | QS_OF_TOKENS | QS_OR_NULL));

#define ALONG(flags)                                                                                         \
    QS_FIELD(drl_message, token, QS_REF, QS_OF_TOKENS | (flags)),                                            \
        QS_FIELD(drl_message, owner, QS_REF, QS_OF_ACTORS | (flags))
#define REFOBS QS_FIELD(drl_message, refobs, QS_MAP, QS_OF_TOKENS, &drl_refob_record)

static const qs_message_kind messages[] = {
    {"app", QS_FIELDS(ALONG(QS_OR_NULL), REFOBS)},
    {"info", QS_FIELDS(ALONG(0), REFOBS)},
    {"release", QS_FIELDS(ALONG(0), QS_FIELD(drl_message, count, QS_INT))},
    {0},
};

static const qs_bound_info bounds[] = {
    {"actors", "actors ever created", 2, 1, QS_MOST_ACTORS, .is_budget = true},
    {"sends", "SEND steps in a run", 1, 0, QS_MOST_STEPS, .is_budget = true},
    {"payload", "refobs in one message", 1, 0, QS_MOST_ACTORS},
    {"external", "external actors (0 or 1)", 1, 0, 1},
    {"inputs", "IN steps in a run", 0, 0, QS_MOST_STEPS, .is_budget = true},
    {"snapshots", "whether SNAPSHOT is enabled (0 or 1)", 1, 0, 1},
    {0},
};

static const qs_variant_info variants[] = {
    {"printed-entailment",
     "one snapshot alone must show a refob unreleased, as the paper's section 6 prints it", true},
    {"early-release", "SENDRELEASE ignores CreatedUsing facts", true},
    {"uncounted-info", "SENDINFO and INFO leave the counts alone", true},
    {"unguarded-release", "RELEASE ignores the count", true},
    {0},
};

static const char *const witnesses[] = {"an actor heard of a release before the refob's creation",
                                        "a released refob was forgotten", "a stale snapshot was replaced",
                                        "an actor became a receptionist", NULL};
static const char *const statuses[] = {"busy", "idle", NULL};

const qs_protocol qs_drl_protocol = {
    .name = "drl",
    .summary = "deferred reference listing: local facts, and snapshots taken at any time, in any order",
    .actor = QS_RECORD(drl_actor, QS_FIELD(drl_actor, status, QS_ENUM, .names = statuses),
                       QS_FIELD(drl_actor, next_token, QS_SERIAL),
                       QS_FIELD(drl_actor, facts, QS_MAP, QS_OF_TOKENS, &drl_refob_record),
                       QS_FIELD(drl_actor, has_snapshot, QS_BOOL, QS_RARE),
                       QS_FIELD(drl_actor, snapshot, QS_MAP, QS_RARE | QS_OF_TOKENS, &drl_refob_record)),
    .service = QS_RECORD(drl_external, QS_FIELD(drl_external, receptionists, QS_SET, QS_OF_ACTORS),
                         QS_FIELD(drl_external, next_token, QS_SERIAL),
                         QS_FIELD(drl_external, lost, QS_MAP, QS_RARE | QS_OF_TOKENS, &drl_refob_record)),
    .service_name = "E",
    .message_size = sizeof(drl_message),
    .messages = messages,
    .rules = rules,
    .bounds = bounds,
    .variants = variants,
    .witnesses = witnesses,
    .delivery = QS_UNORDERED,
    .start = start,
};
