/* A program that links a collector of its own. Each actor spawns the next, and is then garbage. */
#include <runtime/runtime.h>

extern const qs_rt_source weighted;

static void pass_on(qs_rt_context *context, void *state, const qs_rt_message *message);
static const qs_rt_actor_type link_type = {.name = "link", .behaviour = pass_on};

static void pass_on(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    if (message->value > 0)
        qs_rt_send_value(context, qs_rt_spawn(context, &link_type, NULL), 0, message->value - 1);
}

int main(void)
{
    qs_error error;
    qs_rt_statistics statistics;
    qs_rt_rules *rules = qs_rt_rules_open(&weighted, &error);
    const bool ok =
        rules && qs_rt_run_with(rules, NULL, &link_type, &(qs_rt_message){.value = 100}, &statistics, &error);
    if (ok)
        printf("%s collected %d of %d actors\n", qs_rt_rules_name(rules), (int)statistics.collected,
               (int)statistics.spawned);
    else
        fprintf(stderr, "%s\n", error.message);
    qs_rt_rules_close(rules);
    return !ok;
}
