/* ORCA's trees: four actors each keep a large tree, and build and drop small ones. Nothing is shared, so this
 * measures a heap's collector. The size counts each actor's small trees. */
#include "bench/suite/suite.h"
#include "bench/suite/tree.h"

enum { BEGIN = 1, CONTINUE, TOTAL };
enum { BUILDERS = 4, KEPT_DEPTH = 16, DROPPED_DEPTH = 10 };

typedef struct builder {
    actor *client;
    node *kept;
    int64_t trees, nodes;
} builder;

static void trace_builder(actor_tracer *tracer, const void *state)
{
    const builder *self = state;
    trace_actor(tracer, self->client);
    trace_node(tracer, self->kept);
}

static void run_builder(actor_context *context, void *state, const actor_message *message)
{
    builder *self = state;
    if (message->id == BEGIN) {
        self->client = message->reply_to;
        self->kept = build_tree(context, KEPT_DEPTH);
    }
    self->nodes += sum_tree(build_tree(context, DROPPED_DEPTH));

    /* A heap is collected only between behaviours, so each tree has its own. */
    if (++self->trees < work_size)
        send_value(context, this_actor(context), CONTINUE, 0);
    else
        send_value(context, self->client, TOTAL, self->nodes);
}

ACTOR_TYPE(builder_type, sizeof(builder), run_builder, trace_builder);

static void run_client(actor_context *context, void *state, const actor_message *message)
{
    if (message->id == TOTAL) {
        gather(state, message->value, BUILDERS, BUILDERS * work_size * tree_size(DROPPED_DEPTH));
        return;
    }
    for (int i = 0; i < BUILDERS; i++)
        send_message(context, spawn(context, &builder_type),
                     (actor_message){.id = BEGIN, .reply_to = this_actor(context)});
}

ACTOR_TYPE(client_type, sizeof(tally), run_client, NULL);

const program trees_program = {.name = "trees", .first = &client_type, .full_size = 2000};
