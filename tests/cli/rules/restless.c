/* A housekeeping rule can always change something, so no state is quiet. */
#include <quiesce.h>

typedef struct actor {
    qs_int is_up;
} actor;

static bool flip(qs_host *host, actor *a)
{
    QS_EFFECT(host);
    a->is_up ^= 1;
    return true;
}
QS_ADAPT(flip, self);

static bool never(qs_host *host, const qs_world *world)
{
    (void)world;
    return qs_refute(host, "it never holds");
}

static const qs_protocol protocol = {
    .name = "restless",
    .summary = "flips a bit for ever",
    .actor = QS_RECORD(actor, QS_FIELD(actor, is_up, QS_BOOL)),
    .message_size = sizeof(qs_int),
    .messages = (const qs_message_kind[]){{"NOTE"}, {0}},
    .rules = QS_RULES({"FLIP", "flips the bit", flip_step, .flags = QS_HOUSEKEEPING}),
    .bounds = (const qs_bound_info[]){{"actors", "actors", 1, 1, 1, true}, {0}},
};

static const qs_spec spec = {
    QS_INTERFACE_VERSION, &protocol,
    QS_PROPERTIES({"at-rest", "is false", never, .is_default = true, .only_when_quiet = true})};
QS_EXPORT(spec);
