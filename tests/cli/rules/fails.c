/* An actor counts. At 2, the function that $FAILS_IN names fails in the way that $FAILS_BY names. */
#undef NDEBUG
#include <quiesce.h>

#include <assert.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct actor {
    qs_int count;
} actor;

static bool is_set_to(const char *variable, const char *value)
{
    const char *setting = getenv(variable);
    return setting && strcmp(setting, value) == 0;
}

static int recurse(const volatile int *above)
{
    const volatile int depth = *above + 1;
    return depth ? recurse(&depth) + depth : 0;
}

/* The file tells a test that the loop has begun. */
static void hang(void)
{
    close(creat("hanging", 0600));
    for (volatile bool goes_on = true; goes_on;)
        continue;
}

static void hoard(qs_host *host)
{
    qs_stack items = {0};
    for (;;)
        qs_push(host, &items, qs_actor_ref(0));
}

static void fail_in(const char *place, qs_host *host, const actor *a)
{
    if (a->count != 2 || !is_set_to("FAILS_IN", place))
        return;
    if (is_set_to("FAILS_BY", "null"))
        *(volatile char *)getenv("IS_NEVER_SET") = 0; /* NOLINT(clang-analyzer-core.NullDereference) */
    if (is_set_to("FAILS_BY", "abort"))
        abort();
    assert(!is_set_to("FAILS_BY", "assert"));
    if (is_set_to("FAILS_BY", "exit"))
        exit(0);
    if (is_set_to("FAILS_BY", "recursion"))
        recurse(&(int){0});
    if (is_set_to("FAILS_BY", "loop"))
        hang();
    if (is_set_to("FAILS_BY", "hoarding"))
        hoard(host);
}

static bool tick(qs_host *host, actor *a, qs_ref b)
{
    QS_REQUIRE(host, b == qs_self(host) && a->count < 4, "it cannot count on");
    QS_EFFECT(host);
    fail_in("rule", host, a);
    a->count++;
    return true;
}
QS_ADAPT(tick, self, args->x);

static void choose(qs_host *host, const void *self, qs_args *args)
{
    fail_in("choose", host, self);
    args->x = qs_self(host);
}

static void blur(qs_host *host, void *self)
{
    fail_in("view", host, self);
}

static bool anything(qs_host *host, const qs_world *world)
{
    fail_in("property", host, qs_state_of(world, qs_actor_ref(0)));
    return true;
}

static const qs_protocol protocol = {
    .name = "fails",
    .summary = "counts to 4",
    .actor = QS_RECORD(actor, QS_FIELD(actor, count, QS_INT)),
    .message_size = sizeof(qs_int),
    .messages = (const qs_message_kind[]){{"NOTE"}, {0}},
    .rules = QS_RULES({"TICK", "counts", tick_step, choose, {"b"}}),
    .bounds = (const qs_bound_info[]){{"actors", "actors", 1, 1, 1, true}, {0}},
};

static const qs_spec spec = {
    QS_INTERFACE_VERSION, &protocol,
    QS_PROPERTIES({"anything", "is true", anything, .is_default = true, .views = QS_BIT(0)}),
    (const qs_view[]){{"whole", blur}, {0}}};
QS_EXPORT(spec);
