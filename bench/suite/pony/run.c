/* Runs a program on Pony's runtime, with its default options and so with its cycle detector on. */
#include "bench/suite/suite.h"

#include <stdio.h>

static void trace_children(actor_tracer *tracer, void *object)
{
    const node *parent = object;
    trace_node(tracer, parent->left);
    trace_node(tracer, parent->right);
}

const pony_type_t node_type = {
    .id = 2, .size = sizeof(node), .trace = trace_children, .event_notify = UINT32_MAX};
int node_mutability;

/* The runtime calls this, and Pony's compiler would have written it. */
void Main_runtime_override_defaults_oo(void *options);

void Main_runtime_override_defaults_oo(void *options)
{
    (void)options;
}

outcome run_program(const program *chosen, int threads)
{
    node_mutability = chosen->freezes_nodes ? PONY_TRACE_IMMUTABLE : PONY_TRACE_MUTABLE;
    char count[16];
    snprintf(count, sizeof count, "%d", threads);
    pony_init(3, (char *[]){"suite", "--ponymaxthreads", count, NULL});

    actor_context *context = pony_ctx();
    send_value(context, spawn(context, chosen->first), START, 0);
    const bool started = pony_start(NULL, NULL);
    if (!started)
        fputs("suite: Pony's runtime did not start\n", stderr);
    return (outcome){.succeeded = started, .longest_pause = -1};
}
