/* Runs a program on our runtime. */
#include "bench/suite/suite.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void trace_children(actor_tracer *tracer, const void *object)
{
    const node *parent = object;
    trace_node(tracer, parent->left);
    trace_node(tracer, parent->right);
}

const qs_rt_object_type node_type = {.name = "node", .size = sizeof(node), .trace = trace_children};

static bool find_collector(const char *name, qs_rt_gc *gc)
{
    for (*gc = 0; *gc < QS_RT_GCS; ++*gc)
        if (strcmp(name, qs_rt_gc_name(*gc)) == 0)
            return true;
    return false;
}

static void print_counts(const qs_rt_statistics *statistics)
{
    for (size_t i = 0; i < QS_RT_MESSAGE_KINDS && statistics->messages[i].kind; i++)
        fprintf(stderr, "%s=%" PRIu64 " ", statistics->messages[i].kind, statistics->messages[i].count);
    fprintf(stderr, "waits=%" PRIu64 " looks=%" PRIu64 "\n", statistics->waits, statistics->attempts);
}

outcome run_program(const program *chosen, int threads)
{
    const outcome failure = {.longest_pause = -1};
    qs_rt_options options = {.threads = (size_t)threads, .checked = getenv("CHECKED") != NULL};
    const char *collector = getenv("GC");
    if (collector && !find_collector(collector, &options.gc)) {
        fprintf(stderr, "suite: there is no collector named %s\n", collector);
        return failure;
    }

    qs_rt_statistics statistics;
    qs_error error;
    if (!qs_rt_run(&options, chosen->first, &(qs_rt_message){.id = START}, &statistics, &error)) {
        fprintf(stderr, "suite: %s\n", error.message);
        return failure;
    }
    if (getenv("V"))
        print_counts(&statistics);

    /* The first actor is a root for `snapshot`, so what it still holds is not garbage. */
    const bool collected = statistics.collected == statistics.spawned || options.gc == QS_RT_SNAPSHOT;
    if (!collected)
        fprintf(stderr, "suite: only %" PRIu64 " of %" PRIu64 " actors were collected\n",
                statistics.collected, statistics.spawned);
    return (outcome){.succeeded = collected, .longest_pause = statistics.longest_pause};
}
