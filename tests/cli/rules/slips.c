/* A protocol of one message, with the slip that -DSLIP=NAME chooses. With none it is violated in 2 steps. */
#include <quiesce.h>

#include "model/firing.h"

enum {
    NO_SLIP,
    OMITS_A_MEMBER,
    PICKS_AT_THE_START,
    PICKS_IN_THE_EFFECT,
    OFFERS_AN_INTEGER,
    OFFERS_AN_UNBORN_ACTOR,
    READS_THE_WORLD,
    FORGETS_THE_EFFECT,
    WRITES_TO_NO_MESSAGE,
    NAMES_NO_PARAMETER,
};
#ifndef SLIP
#define SLIP NO_SLIP
#endif

typedef struct actor {
    qs_int got;
} actor;

typedef struct note {
    qs_int kind, value;
} note;

static void start(qs_host *host, void *self)
{
    if (SLIP == PICKS_AT_THE_START)
        ((actor *)self)->got = (qs_int)qs_pick_below(host, 8);
}

static void choose(qs_host *host, const void *self, qs_args *args)
{
    (void)self;
    args->x = SLIP == OFFERS_AN_INTEGER        ? qs_pick_below(host, 8)
              : SLIP == OFFERS_AN_UNBORN_ACTOR ? qs_actor_ref(1)
                                               : qs_self(host);
}

static bool send(qs_host *host, qs_ref x, note *none)
{
    if (SLIP == READS_THE_WORLD)
        QS_REQUIRE(host, qs_process_of(host->world, x)->inbox.count < 3, "the mailbox is full");
    if (SLIP != FORGETS_THE_EFFECT)
        QS_EFFECT(host);
    if (SLIP == WRITES_TO_NO_MESSAGE)
        none->value = 0;
    const qs_int value = SLIP == PICKS_IN_THE_EFFECT ? (qs_int)qs_pick_below(host, 8)
                         : SLIP == OFFERS_AN_INTEGER ? (qs_int)x
                                                     : 7;
    qs_send(host, qs_self(host), &(note){0, value});
    return true;
}

static bool take(qs_host *host, actor *a, const note *taken)
{
    QS_EFFECT(host);
    a->got = taken->value;
    return true;
}

QS_ADAPT(send, args->x, message);
QS_ADAPT(take, self, message);

static bool never7(qs_host *host, const qs_world *world)
{
    return ((const actor *)qs_state_of(world, qs_actor_ref(0)))->got != 7 || qs_refute(host, "it got 7");
}

static const qs_field note_fields[] = {QS_FIELD(note, value, QS_INT), {0}};

static const qs_protocol protocol = {
    .name = "slips",
    .summary = "one message",
    .start = start,
    .actor = QS_RECORD(actor, QS_FIELD(actor, got, QS_INT)),
    .message_size = sizeof(note),
    .messages = (const qs_message_kind[]){{"NOTE", SLIP == OMITS_A_MEMBER ? NULL : note_fields}, {0}},
    .rules = QS_RULES(
        {"SEND", "sends", send_step, choose, {SLIP == NAMES_NO_PARAMETER ? NULL : "x"}, .spends = QS_BIT(1)},
        {"TAKE", "takes", take_step, .flags = QS_TAKES}),
    .bounds =
        (const qs_bound_info[]){{"actors", "actors", 2, 1, 2, true}, {"sends", "sends", 1, 0, 9, true}, {0}},
};

static const qs_spec spec = {QS_INTERFACE_VERSION, &protocol,
                             QS_PROPERTIES({"never7", "7 never arrives", never7, true})};
QS_EXPORT(spec);
