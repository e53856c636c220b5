#include "tests/explorer/relay.h"
#include "model/world.h"

enum { BALL, REPORT };
enum { ENDLESS = 1, FAVOURITE, DOODLES_MATTER, DEAF };

typedef struct relay_service {
    qs_set heard;
    qs_int heard_child_first;
} relay_service;

static bool spawn(qs_host *host, void *self, const qs_args *args, void *message)
{
    (void)args, (void)message;
    QS_REQUIRE(host, ((relay_actor *)self)->reported, "it has not reported");
    QS_EFFECT(host);
    ((relay_actor *)qs_spawned_state(host, qs_spawn(host)))->parent = qs_self(host);
    return true;
}

static bool report(qs_host *host, void *self, const qs_args *args, void *message)
{
    (void)args, (void)message;
    relay_actor *a = self;
    QS_REQUIRE(host, !a->reported, "it has reported");
    QS_REQUIRE(host, !qs_variant(host, FAVOURITE) || qs_self(host) != qs_actor_ref(2), "it is a2");
    QS_REQUIRE(host, !qs_variant(host, DOODLES_MATTER) || a->doodled, "it has not doodled");
    QS_EFFECT(host);
    a->reported = 1;
    qs_send(host, qs_service(host), &(relay_message){REPORT, qs_self(host)});
    return true;
}

static bool throw_ball(qs_host *host, void *self, const qs_args *args, void *message)
{
    (void)args, (void)message;
    QS_REQUIRE(host, ((relay_actor *)self)->parent, "it has no parent");
    QS_EFFECT(host);
    qs_send(host, ((relay_actor *)self)->parent, &(relay_message){BALL, qs_self(host)});
    return true;
}

static bool doodle(qs_host *host, void *self, const qs_args *args, void *message)
{
    (void)args, (void)message;
    QS_EFFECT(host);
    ((relay_actor *)self)->doodled ^= 1;
    return true;
}

static bool catch_ball(qs_host *host, void *self, const qs_args *args, void *message)
{
    (void)self, (void)args;
    QS_EFFECT(host);
    if (qs_variant(host, ENDLESS))
        qs_send(host, ((relay_message *)message)->from, &(relay_message){BALL, qs_self(host)});
    return true;
}

static bool note(qs_host *host, void *self, const qs_args *args, void *message)
{
    (void)args;
    relay_service *service = self;
    const qs_ref from = ((relay_message *)message)->from;
    QS_REQUIRE(host, !qs_variant(host, DEAF), "it is deaf");
    QS_EFFECT(host);
    service->heard_child_first |= qs_size(&service->heard) == 0 && from != qs_actor_ref(0);
    qs_add(host, &service->heard, from);
    return true;
}

/* True only thanks to the order of the service's one mailbox. */
static bool parent_first(qs_host *host, const qs_world *world)
{
    return !((const relay_service *)qs_state_of(world, QS_SERVICE))->heard_child_first ||
           qs_refute(host, "a child came first");
}

static bool anything(qs_host *host, const qs_world *world)
{
    (void)host, (void)world;
    return true;
}

/* It fails only once the service has taken every report. */
static bool few_heard(qs_host *host, const qs_world *world)
{
    return qs_size(&((const relay_service *)qs_state_of(world, QS_SERVICE))->heard) < 2 ||
           qs_refute(host, "two were heard");
}

static const qs_rule rules[] = {
    [RELAY_SPAWN] = {"SPAWN", "", spawn, .spends = QS_BIT(0)},
    [RELAY_REPORT] = {"REPORT", "", report},
    [RELAY_THROW] = {"THROW", "", throw_ball, .spends = QS_BIT(1)},
    [RELAY_DOODLE] = {"DOODLE", "", doodle},
    [RELAY_CATCH] = {"CATCH", "", catch_ball, .flags = QS_TAKES | QS_HOUSEKEEPING, .message = BALL},
    [RELAY_NOTE] = {"NOTE", "", note, .flags = QS_BY_SERVICE | QS_TAKES | QS_HOUSEKEEPING, .message = REPORT},
    {0},
};

static const qs_protocol protocol = {
    .name = "relay",
    .summary = "",
    .actor = QS_RECORD(relay_actor, QS_FIELD(relay_actor, parent, QS_REF),
                       QS_FIELD(relay_actor, reported, QS_BOOL), QS_FIELD(relay_actor, doodled, QS_BOOL)),
    .service = QS_RECORD(relay_service, QS_FIELD(relay_service, heard, QS_SET),
                         QS_FIELD(relay_service, heard_child_first, QS_BOOL)),
    .service_name = "service",
    .message_size = sizeof(relay_message),
    .messages = (const qs_message_kind[]){{"BALL", QS_FIELDS(QS_FIELD(relay_message, from, QS_REF))},
                                          {"REPORT", QS_FIELDS(QS_FIELD(relay_message, from, QS_REF))},
                                          {0}},
    .rules = rules,
    .bounds = (const qs_bound_info[]){{"actors", "", 3, 1, 9, true}, {"sends", "", 1, 0, 9, true}, {0}},
    .variants =
        (const qs_variant_info[]){
            {"endless", ""}, {"favourite", ""}, {"doodles-matter", ""}, {"deaf", ""}, {0}},
};

static const qs_property properties[] = {
    {"anything", "", anything, .is_default = true},
    {"parent-first", "", parent_first},
    {"few-heard", "", few_heard, .only_when_quiet = true},
    {0},
};

qs_ref relay_sender(const void *message)
{
    return ((const relay_message *)message)->from;
}

qs_spec relay_spec(const qs_reducible *reducible)
{
    return (qs_spec){.interface_version = QS_INTERFACE_VERSION,
                     .protocol = &protocol,
                     .properties = properties,
                     .reducible = reducible};
}
