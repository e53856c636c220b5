/* Skynet: a tree of actors, ten children to each, counts its leaves. The size is the most leaves it may
 * have. */
#include "bench/suite/suite.h"

enum { GROW = 1, COUNT };
enum { CHILDREN = 10 };

typedef struct branch {
    actor *parent;
    int64_t replies, leaves;
} branch;

static const actor_type branch_type;

static void trace_branch(actor_tracer *tracer, const void *state)
{
    trace_actor(tracer, ((const branch *)state)->parent);
}

static void grow(actor_context *context, int64_t leaves)
{
    send_message(context, spawn(context, &branch_type),
                 (actor_message){.id = GROW, .value = leaves, .reply_to = this_actor(context)});
}

static void run_branch(actor_context *context, void *state, const actor_message *message)
{
    branch *self = state;
    if (message->id == COUNT) {
        self->leaves += message->value;
        if (++self->replies == CHILDREN)
            send_value(context, self->parent, COUNT, self->leaves);
    } else if (message->value == 1) {
        send_value(context, message->reply_to, COUNT, 1);
    } else {
        self->parent = message->reply_to;
        for (int i = 0; i < CHILDREN; i++)
            grow(context, message->value / CHILDREN);
    }
}

ACTOR_TYPE(branch_type, sizeof(branch), run_branch, trace_branch);

static void run_root(actor_context *context, void *state, const actor_message *message)
{
    (void)state;
    int64_t leaves = 1;
    while (leaves * CHILDREN <= work_size)
        leaves *= CHILDREN;
    if (message->id == START)
        grow(context, leaves);
    else
        finish(message->value, leaves);
}

ACTOR_TYPE(root_type, 0, run_root, NULL);

const program skynet_program = {.name = "skynet", .first = &root_type, .full_size = 1000000};
