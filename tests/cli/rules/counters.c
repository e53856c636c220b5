/* Six actors count. Their states are many, and are made of few values, so the visited set takes the memory.
 */
#include <quiesce.h>

enum { ACTORS, MOST };

typedef struct actor {
    qs_int count;
} actor;

static void start(qs_host *host, void *first)
{
    (void)first;
    for (qs_int made = 1; made < qs_bound(host, ACTORS); made++)
        qs_spawn(host);
}

static bool tick(qs_host *host, actor *a)
{
    QS_REQUIRE(host, a->count < qs_bound(host, MOST), "it has counted to the end");
    QS_EFFECT(host);
    a->count++;
    return true;
}
QS_ADAPT(tick, self);

static bool unfinished(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world)
        if (((const actor *)qs_state_of(world, a))->count < world->model->bounds[MOST] - 1)
            return true;
    return qs_refute(host, "every actor has nearly finished");
}

static bool anything(qs_host *host, const qs_world *world)
{
    (void)host, (void)world;
    return true;
}

/* It writes in one late state, which no sample is likely to have. */
static bool meddling(qs_host *host, const qs_world *world)
{
    (void)host;
    QS_ACTORS(a, world)
        if (((const actor *)qs_state_of(world, a))->count != 5 + (qs_int)qs_index(a) % 2)
            return true;
    ((actor *)world->actors[1].state)->count = 0;
    return true;
}

static const qs_protocol protocol = {
    .name = "counters",
    .summary = "actors that count",
    .start = start,
    .actor = QS_RECORD(actor, QS_FIELD(actor, count, QS_INT)),
    .message_size = sizeof(qs_int),
    .messages = (const qs_message_kind[]){{"NOTE"}, {0}},
    .rules = QS_RULES({"TICK", "counts", tick_step}),
    .bounds = (const qs_bound_info[]){{"actors", "actors", 6, 1, 6, true},
                                      {"most", "the last count", 9, 1, 99},
                                      {0}},
};

static const qs_spec spec = {QS_INTERFACE_VERSION, &protocol,
                             QS_PROPERTIES({"anything", "is true", anything, .is_default = true},
                                           {"unfinished", "some actor has two steps left", unfinished},
                                           {"meddling", "changes the world", meddling})};
QS_EXPORT(spec);
