/* refcount.c, written for interface 1. */
#include <quiesce.h>

typedef struct actor {
    qs_int count; /* of references to this actor */
    qs_set holds; /* the actors that it refers to */
} actor;

enum { REF, INC, DEC };
typedef struct note {
    qs_int kind;
    qs_ref target;
} note;

static bool create(qs_host *host, actor *a)
{
    QS_EFFECT(host);
    const qs_ref b = qs_spawn(host);
    actor *child = qs_spawned_state(host, b);
    child->count = 1;
    qs_add(host, &a->holds, b);
    return true;
}

static bool share(qs_host *host, actor *a, qs_ref b, qs_ref c)
{
    QS_REQUIRE(host, b != c && qs_has(&a->holds, b) && qs_has(&a->holds, c), "it must hold two actors");
    QS_EFFECT(host);
    qs_send(host, c, &(note){INC});
    qs_send(host, b, &(note){REF, c});
    return true;
}

static bool drop(qs_host *host, actor *a, qs_ref b)
{
    QS_REQUIRE(host, qs_has(&a->holds, b), "it holds no such reference");
    QS_EFFECT(host);
    qs_send(host, b, &(note){DEC});
    qs_remove(host, &a->holds, b);
    return true;
}

static bool take_ref(qs_host *host, actor *a, const note *ref)
{
    QS_EFFECT(host);
    if (!qs_add(host, &a->holds, ref->target))
        qs_send(host, ref->target, &(note){DEC}); /* it had one already */
    return true;
}

static bool adjust(qs_host *host, actor *a, qs_int change)
{
    QS_EFFECT(host);
    a->count += change;
    if (a->count == 0) {
        QS_MEMBERS(b, &a->holds)
            qs_send(host, b, &(note){DEC});
        qs_collect(host, qs_self(host));
    }
    return true;
}

static bool take_inc(qs_host *host, actor *a)
{
    return adjust(host, a, +1);
}

static bool take_dec(qs_host *host, actor *a)
{
    return adjust(host, a, -1);
}

static void pick_one(qs_host *host, const void *self, qs_args *args)
{
    args->x = qs_pick(host, &((const actor *)self)->holds);
}

static void pick_two(qs_host *host, const void *self, qs_args *args)
{
    pick_one(host, self, args);
    args->y = qs_pick(host, &((const actor *)self)->holds);
}

static bool safe(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world)
        QS_MEMBERS(b, &((const actor *)qs_state_of(world, a))->holds)
            if (qs_process_of(world, b)->collected)
                return qs_refute(host, "%s holds %s, which was collected", qs_name(host, a),
                                 qs_name(host, b));
    QS_IN_FLIGHT(mail, world)
        if (qs_process_of(world, mail->to)->collected)
            return qs_refute(host, "%s is on its way to %s, which was collected",
                             qs_message_name(host, mail->message), qs_name(host, mail->to));
    return true;
}

QS_ADAPT(create, self);
QS_ADAPT(share, self, args->x, args->y);
QS_ADAPT(drop, self, args->x);
QS_ADAPT(take_ref, self, message);
QS_ADAPT(take_inc, self);
QS_ADAPT(take_dec, self);

enum { ACTORS, SHARES };
enum { RECEIVES = QS_TAKES | QS_HOUSEKEEPING };

static const qs_rule rules[] = {
    {"CREATE", "creates an actor, and holds it", create_step, .spends = QS_BIT(ACTORS)},
    {"SHARE", "sends b a reference to c", share_step, pick_two, {"b", "c"}, .spends = QS_BIT(SHARES)},
    {"DROP", "gives up its reference to b", drop_step, pick_one, {"b"}},
    {"RECVREF", "takes a reference", take_ref_step, .flags = RECEIVES, .message = REF},
    {"RECVINC", "raises its count", take_inc_step, .flags = RECEIVES, .message = INC},
    {"RECVDEC", "lowers its count", take_dec_step, .flags = RECEIVES, .message = DEC},
    {0},
};

static const qs_message_kind messages[] = {
    [REF] = {"REF", QS_FIELDS(QS_FIELD(note, target, QS_REF))},
    [INC] = {"INC"},
    [DEC] = {"DEC"},
    {0},
};

static const qs_bound_info bounds[] = {
    [ACTORS] = {"actors", "actors ever created", 3, 1, QS_MOST_ACTORS, .is_budget = true},
    [SHARES] = {"shares", "SHARE steps in a run", 1, 0, QS_MOST_STEPS, .is_budget = true},
    {0},
};

static const qs_protocol protocol = {
    .name = "refcount",
    .summary = "distributed reference counting",
    .actor = QS_RECORD(actor, QS_FIELD(actor, count, QS_INT), QS_FIELD(actor, holds, QS_SET)),
    .message_size = sizeof(note),
    .messages = messages,
    .rules = rules,
    .bounds = bounds,
};

static const qs_property properties[] = {
    {"safe", "nothing holds a collected actor, or writes to one", safe, .is_default = true},
    {0},
};

static const qs_spec spec = {QS_INTERFACE_VERSION, &protocol, properties};
QS_EXPORT(spec);
