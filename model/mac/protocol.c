/* MAC, described to the reference host. */
#include "model/mac/protocol.h"
#include "model/mac/actor.h"
#include "model/mac/choose.h"
#include "model/mac/detector.h"

QS_ADAPT(mac_create, self);
QS_ADAPT(mac_send, self, args->x, &args->set);
QS_ADAPT(mac_addref, self, args->x);
QS_ADAPT(mac_delref, self, args->x);
QS_ADAPT(mac_gc, self, &args->set);
QS_ADAPT(mac_block, self);
QS_ADAPT(mac_recvapp, self, message);
QS_ADAPT(mac_recvinc, self);
QS_ADAPT(mac_recvdec, self);
QS_ADAPT(mac_recvcnf, message);
QS_ADAPT(mac_detect, self, &args->set);
QS_ADAPT(mac_collect, self, args->x);
QS_ADAPT(mac_recvblk, self, message);
QS_ADAPT(mac_recvunb, self, message);
QS_ADAPT(mac_recvack, self, message);

static void choose_send(qs_host *host, const void *self, qs_args *args)
{
    qs_set known = QS_COPY(host, qs_ref, &((const mac_actor *)self)->external);
    qs_add(host, &known, qs_self(host));
    args->x = qs_pick(host, &known);
    args->set = qs_pick_subset(host, &known, 0, qs_bound(host, MAC_PAYLOAD));
}

static qs_set unused_references(qs_host *host, const mac_actor *a)
{
    qs_set unused = {0};
    QS_MEMBERS(b, &a->external)
        if (!qs_has(&a->heap, b))
            qs_add(host, &unused, b);
    return unused;
}

static void choose_addref(qs_host *host, const void *self, qs_args *args)
{
    const qs_set unused = unused_references(host, self);
    args->x = qs_pick(host, &unused);
}

static void choose_delref(qs_host *host, const void *self, qs_args *args)
{
    args->x = qs_pick(host, &((const mac_actor *)self)->heap);
}

static void choose_gc(qs_host *host, const void *self, qs_args *args)
{
    const qs_set unused = unused_references(host, self);
    args->set = qs_pick_subset(host, &unused, 1, (qs_int)qs_size(&unused));
}

static void choose_detect(qs_host *host, const void *self, qs_args *args)
{
    args->set = mac_pick_cycle(host, self, sizeof(qs_ref));
}

static void retire(qs_host *host, void *actor)
{
    mac_retire(host, actor);
}

enum {
    RECEIVES = QS_TAKES | QS_HOUSEKEEPING,
    DETECTOR = QS_BY_SERVICE | QS_HOUSEKEEPING,
};

static const qs_rule rules[MAC_RULES + 1] = {
    [MAC_CREATE] = {"CREATE", "a running actor creates another, whose count is 1", mac_create_step,
                    .spends = QS_BIT(MAC_ACTORS)},
    [MAC_SEND] = {"SEND",
                  "sends references to b, and an INC to each third party",
                  mac_send_step,
                  choose_send,
                  {.x = "b", .set = "R"},
                  .spends = QS_BIT(MAC_SENDS)},
    [MAC_ADDREF] =
        {"ADDREF", "stores a known reference in the heap", mac_addref_step, choose_addref, {.x = "b"}},
    [MAC_DELREF] = {"DELREF", "drops a reference from the heap", mac_delref_step, choose_delref, {.x = "b"}},
    [MAC_GC] = {"GC",
                "forgets references that the heap lacks, with a DEC to each",
                mac_gc_step,
                choose_gc,
                {.set = "S"}},
    [MAC_BLOCK] = {"BLOCK", "an actor with an empty queue blocks, and tells the detector", mac_block_step},
    [MAC_RECVAPP] = {"RECVAPP", "takes references, with a DEC to each that it had", mac_recvapp_step,
                     .flags = RECEIVES, .message = MAC_APP},
    [MAC_RECVINC] = {"RECVINC", "adds 1 to the count", mac_recvinc_step, .flags = RECEIVES,
                     .message = MAC_INC},
    [MAC_RECVDEC] = {"RECVDEC", "takes 1 from the count", mac_recvdec_step, .flags = RECEIVES,
                     .message = MAC_DEC},
    [MAC_RECVCNF] = {"RECVCNF", "acknowledges a token, without waking", mac_recvcnf_step, .flags = RECEIVES,
                     .message = MAC_CNF},
    [MAC_DETECT] = {"DETECT",
                    "the detector finds a closed set, and asks it to confirm",
                    mac_detect_step,
                    choose_detect,
                    {.set = "S"},
                    DETECTOR},
    [MAC_COLLECT] = {"COLLECT",
                     "the detector collects a confirmed cycle",
                     mac_collect_step,
                     mac_choose_collect,
                     {.x = "t"},
                     DETECTOR},
    [MAC_RECVBLK] = {"RECVBLK", "the detector records a blocked actor", mac_recvblk_step,
                     .flags = DETECTOR | QS_TAKES, .message = MAC_BLK},
    [MAC_RECVUNB] = {"RECVUNB", "the detector forgets an actor, and cancels its cycles", mac_recvunb_step,
                     .flags = DETECTOR | QS_TAKES, .message = MAC_UNB},
    [MAC_RECVACK] = {"RECVACK", "the detector marks a member confirmed", mac_recvack_step,
                     .flags = DETECTOR | QS_TAKES, .message = MAC_ACK},
};

#define MESSAGE_FIELD(member, ...) QS_FIELD(mac_message, member, __VA_ARGS__)

static const qs_message_kind messages[] = {
    [MAC_APP] = {"APP", QS_FIELDS(MESSAGE_FIELD(actors, QS_SET, QS_OF_ACTORS))},
    [MAC_INC] = {"INC"},
    [MAC_DEC] = {"DEC"},
    [MAC_CNF] = {"CNF", QS_FIELDS(MESSAGE_FIELD(token, QS_REF, QS_OF_TOKENS))},
    [MAC_BLK] = {"BLK", QS_FIELDS(MESSAGE_FIELD(actor, QS_REF, QS_OF_ACTORS), MESSAGE_FIELD(count, QS_INT),
                                  MESSAGE_FIELD(actors, QS_SET, QS_OF_ACTORS))},
    [MAC_UNB] = {"UNB", QS_FIELDS(MESSAGE_FIELD(actor, QS_REF, QS_OF_ACTORS))},
    [MAC_ACK] = {"ACK", QS_FIELDS(MESSAGE_FIELD(actor, QS_REF, QS_OF_ACTORS),
                                  MESSAGE_FIELD(token, QS_REF, QS_OF_TOKENS))},
    {0},
};

static const char *const statuses[] = {"running", "blocked", NULL};

static const qs_record perception = QS_RECORD(mac_perception, QS_FIELD(mac_perception, count, QS_INT),
                                              QS_FIELD(mac_perception, external, QS_SET, QS_OF_ACTORS));
const qs_record mac_cycle_record =
    QS_RECORD(mac_cycle, QS_FIELD(mac_cycle, members, QS_SET, QS_OF_ACTORS),
              QS_FIELD(mac_cycle, confirmed, QS_SET, QS_OF_ACTORS),
              QS_FIELD(mac_cycle, misperceived, QS_SET, QS_RARE | QS_OF_ACTORS));

static const qs_bound_info bounds[] = {
    [MAC_ACTORS] = {"actors", "actors ever created", 2, 1, QS_MOST_ACTORS, .is_budget = true},
    [MAC_SENDS] = {"sends", "SEND steps in a run", 1, 0, QS_MOST_STEPS, .is_budget = true},
    [MAC_PAYLOAD] = {"payload", "references in one message", 1, 0, QS_MOST_ACTORS},
    {0},
};

static const qs_variant_info variants[] = {
    {"printed-overlap", "DETECT may find a pending cycle again, as the paper's Figure 6 prints it", true},
    {"no-confirm", "DETECT asks for no confirmation, as in the paper's Example 1", true},
    {"counted-self-send", "SEND counts an actor's reference to itself even when it sends to itself", true},
    {0},
};

static const char *const witnesses[] = {
    [MAC_ONE_COLLECTED] = "a lone actor was collected",
    [MAC_CYCLE_COLLECTED] = "a cycle of two or more actors was collected",
    [MAC_CYCLE_CANCELLED] = "a perceived cycle was cancelled",
    [MAC_STALE_ACK] = "an ACK arrived after its cycle was cancelled",
    NULL,
};

const qs_protocol qs_mac_protocol = {
    .name = "mac",
    .summary = "message-based actor collection: deferred counts, and a detector that confirms cycles",
    .actor =
        QS_RECORD(mac_actor, QS_FIELD(mac_actor, status, QS_ENUM, .names = statuses),
                  QS_FIELD(mac_actor, count, QS_INT), QS_FIELD(mac_actor, external, QS_SET, QS_OF_ACTORS),
                  QS_FIELD(mac_actor, heap, QS_SET, QS_OF_ACTORS)),
    .service = QS_RECORD(mac_detector, QS_FIELD(mac_detector, perceived, QS_MAP, QS_OF_ACTORS, &perception),
                         QS_FIELD(mac_detector, cycles, QS_MAP, QS_OF_TOKENS, &mac_cycle_record),
                         QS_FIELD(mac_detector, next_token, QS_SERIAL)),
    .service_name = "detector",
    .message_size = sizeof(mac_message),
    .messages = messages,
    .rules = rules,
    .bounds = bounds,
    .variants = variants,
    .witnesses = witnesses,
    .delivery = QS_ATOMIC,
    .retire = retire,
};
