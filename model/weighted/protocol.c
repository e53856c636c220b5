/* mac-weighted and orca-mac, described to the reference host. */
#include "model/weighted/protocol.h"
#include "model/mac/choose.h"
#include "model/mac/protocol.h"
#include "model/orca/table.h"
#include "model/weighted/actor.h"
#include "model/weighted/detector.h"

static bool recvinc(qs_host *host, weighted_actor *a, const orca_message *inc)
{
    return weighted_recvcount(host, a, inc, 1);
}

QS_ADAPT(orca_spawn, self);
QS_ADAPT(orca_drop, self, args->x);
QS_ADAPT(orca_send, self, args->x, &args->set, weighted_send_tracing(host));
QS_ADAPT(orca_idle, self);
QS_ADAPT(weighted_recvapp, self, message);
QS_ADAPT(recvinc, self, message);
QS_ADAPT(weighted_recvcount, self, message, -1);
QS_ADAPT(weighted_recvcnf, self, message);
QS_ADAPT(weighted_gc, self, &((const orca_actor *)self)->roots);
QS_ADAPT(weighted_block, self);
QS_ADAPT(weighted_detect, self, &args->set);
QS_ADAPT(weighted_collect, self, args->x);
QS_ADAPT(weighted_recvblk, self, message);
QS_ADAPT(weighted_recvunb, self, message);
QS_ADAPT(weighted_recvupd, self, message);
QS_ADAPT(weighted_recvack, self, message);
QS_ADAPT(orca_alloc, self);
QS_ADAPT(orca_load, self, args->x);
QS_ADAPT(orca_link, self, args->x, args->y, false);
QS_ADAPT(orca_unlink, self, args->x, args->y, false);
QS_ADAPT(weighted_freeze, self, args->x);
QS_ADAPT(weighted_free, self);

static void choose_detect(qs_host *host, const void *self, qs_args *args)
{
    args->set = mac_pick_cycle(host, self, sizeof(qs_count));
}

static void retire(qs_host *host, void *actor)
{
    weighted_retire(host, actor);
}

enum { DETECTOR = QS_BY_SERVICE | QS_HOUSEKEEPING, HEARS = DETECTOR | QS_TAKES };

/* clang-format off */
#define SHARED_RULES                                                                                         \
    ORCA_ACTOR_RULES,                                                                                        \
    {"RECVAPP", "an idle actor unblocks, takes addresses and counts them", weighted_recvapp_step,            \
     .flags = ORCA_RECEIVES, .message = ORCA_APP},                                                           \
    {"RECVINC", "adds to its counts; if blocked, it stays so and sends UPD", recvinc_step,                   \
     .flags = ORCA_RECEIVES, .message = ORCA_INC},                                                           \
    {"RECVDEC", "takes from its counts, likewise", weighted_recvcount_step,                                  \
     .flags = ORCA_RECEIVES, .message = ORCA_DEC},                                                           \
    {"RECVCNF", "acknowledges a token", weighted_recvcnf_step,                                               \
     .flags = ORCA_RECEIVES, .message = WEIGHTED_CNF},                                                       \
    {"GC", "releases, or frees, what its roots do not reach", weighted_gc_step, .flags = QS_HOUSEKEEPING},   \
    {"BLOCK", "an idle actor with an empty queue reports its counts to the detector", weighted_block_step,   \
     .flags = QS_HOUSEKEEPING},                                                                              \
    {"DETECT", "the detector finds a set that holds all of its own weight, and asks it to confirm",          \
     weighted_detect_step, choose_detect, {.set = "S"}, DETECTOR},                                           \
    {"COLLECT", "the detector collects a confirmed set, and releases what it held", weighted_collect_step,   \
     mac_choose_collect, {.x = "t"}, DETECTOR},                                                              \
    {"RECVBLK", "the detector records a blocked actor", weighted_recvblk_step,                               \
     .flags = HEARS, .message = WEIGHTED_BLK},                                                               \
    {"RECVUNB", "the detector forgets an actor, and cancels its cycles", weighted_recvunb_step,              \
     .flags = HEARS, .message = WEIGHTED_UNB},                                                               \
    {"RECVUPD", "the detector records a new count, and cancels the actor's cycles", weighted_recvupd_step,   \
     .flags = HEARS, .message = WEIGHTED_UPD},                                                               \
    {"RECVACK", "the detector marks a member confirmed", weighted_recvack_step,                              \
     .flags = HEARS, .message = WEIGHTED_ACK}

#define SHARED_VARIANTS                                                                                      \
    ORCA_COUNTING_VARIANTS,                                                                                  \
    {"no-confirm", "DETECT asks for no confirmation", true},                                                 \
    {"silent-update", "a blocked actor does not report that its count has changed", true}

#define SHARED_WITNESSES                                                                                     \
    ORCA_COUNTING_WITNESSES, "a cycle of two or more actors was collected",                                  \
    "a perceived cycle was cancelled", "a count changed while its actor stayed blocked"
/* clang-format on */

static const qs_rule actor_rules[] = {SHARED_RULES, {0}};
static const qs_rule object_rules[] = {
    SHARED_RULES,
    ORCA_OBJECT_RULES,
    {"FREEZE",
     "makes an object graph immutable",
     weighted_freeze_step,
     orca_choose_object,
     {.x = "o"},
     .spends = QS_BIT(WEIGHTED_FREEZES)},
    {"FREE", "an actor with count 0 that never contacted the detector frees itself", weighted_free_step,
     .flags = QS_HOUSEKEEPING},
    {0},
};

#define SENDER ORCA_MESSAGE_FIELD(actor, QS_REF, QS_OF_ACTORS)
#define TOKEN ORCA_MESSAGE_FIELD(token, QS_REF, QS_OF_TOKENS | QS_OR_NULL)

static const qs_message_kind messages[] = {
    ORCA_MESSAGE_KINDS,
    {"CNF", QS_FIELDS(TOKEN)},
    {"BLK", QS_FIELDS(SENDER, ORCA_MESSAGE_FIELD(count, QS_INT),
                      ORCA_MESSAGE_FIELD(counts, QS_COUNTS, QS_OF_ADDRESSES))},
    {"UNB", QS_FIELDS(SENDER)},
    {"UPD", QS_FIELDS(SENDER, ORCA_MESSAGE_FIELD(count, QS_INT))},
    {"ACK", QS_FIELDS(SENDER, TOKEN)},
    {0},
};

static const char *const reports[] = {"nothing", "blocked", "unblocked", NULL};
static const qs_field actor_fields[] = {
    ORCA_ACTOR_FIELDS, QS_FIELD(weighted_actor, told, QS_ENUM, .names = reports), {0}};

static const qs_record perception =
    QS_RECORD(mac_perception, QS_FIELD(mac_perception, count, QS_INT),
              {"counts", offsetof(mac_perception, external), QS_COUNTS, QS_OF_ADDRESSES});
static const qs_field detector_fields[] = {
    QS_FIELD(mac_detector, perceived, QS_MAP, QS_OF_ACTORS, &perception),
    QS_FIELD(mac_detector, cycles, QS_MAP, QS_OF_TOKENS, &mac_cycle_record),
    QS_FIELD(mac_detector, next_token, QS_SERIAL),
    QS_FIELD(weighted_detector, contacted, QS_SET, QS_RARE | QS_OF_ACTORS),
    {0},
};

static const qs_variant_info object_variants[] = {
    SHARED_VARIANTS,
    {"free-after-contact", "an actor that has unblocked may FREE itself", true},
    {"free-without-release", "FREE does not release what the actor holds", true},
    {"probe-heard", "the detector probes the actors that a BLK names", true},
    {"probe-contacted", "it probes only those of them that have contacted it themselves", false},
    {"stop-at-immutable", "tracing does not enter an immutable object", true},
    {"shallow-receive", "the sender traces into an immutable object, and the receiver does not", true},
    {"count-at-root", "a frozen object's count stands for what it reaches in its owner's heap", false},
    {"root-without-acquire",
     "that, but a GC releases a root and takes no count for what it keeps of the graph", true},
    {0},
};

#define SHARED_SHAPES                                                                                        \
    .actor = {sizeof(weighted_actor), actor_fields},                                                         \
    .service = {sizeof(weighted_detector), detector_fields}, .service_name = "detector",                     \
    .message_size = sizeof(orca_message), .messages = messages, .delivery = QS_CAUSAL, .retire = retire

const qs_protocol qs_mac_weighted_protocol = {
    .name = "mac-weighted",
    .summary = "MAC with weighted counts, which change without unblocking",
    SHARED_SHAPES,
    .rules = actor_rules,
    .bounds = (const qs_bound_info[]){ORCA_ACTOR_BOUNDS, {0}},
    .variants = (const qs_variant_info[]){SHARED_VARIANTS, {0}},
    .witnesses = (const char *const[]){SHARED_WITNESSES, NULL},
};

const qs_protocol qs_orca_mac_protocol = {
    .name = "orca-mac",
    .summary = "ORCA's counts for objects and actors, with MAC's detector for cycles",
    SHARED_SHAPES,
    .rules = object_rules,
    .bounds =
        (const qs_bound_info[]){ORCA_ACTOR_BOUNDS,
                                ORCA_OBJECT_BOUNDS,
                                {"freezes", "FREEZE steps in a run", 1, 0, QS_MOST_STEPS, .is_budget = true},
                                {0}},
    .variants = object_variants,
    .witnesses = (const char *const[]){SHARED_WITNESSES, ORCA_FREEING_WITNESSES, NULL},
};
