/* Four builders each send trees to a checker, so every node is traced on both sides and then released to its
 * owner. The size counts each builder's trees. */
#include "bench/suite/suite.h"
#include "bench/suite/tree.h"

enum { BEGIN = 1, CHECK, CHECKED, TOTAL };
enum { BUILDERS = 4, DEPTH = 10 };

static void run_checker(actor_context *context, void *state, const actor_message *message)
{
    (void)state;
    send_value(context, message->reply_to, CHECKED, sum_tree(message->graph));
}

ACTOR_TYPE(checker_type, 0, run_checker, NULL);

typedef struct builder {
    actor *client, *checker;
    int64_t trees, nodes;
} builder;

static void trace_builder(actor_tracer *tracer, const void *state)
{
    const builder *self = state;
    trace_actor(tracer, self->client);
    trace_actor(tracer, self->checker);
}

static void run_builder(actor_context *context, void *state, const actor_message *message)
{
    builder *self = state;
    if (message->id == BEGIN) {
        self->client = message->reply_to;
        self->checker = message->peer;
    } else {
        self->trees++;
        self->nodes += message->value;
    }

    if (self->trees < work_size)
        send_message(context, self->checker,
                     (actor_message){
                         .id = CHECK, .reply_to = this_actor(context), .graph = build_tree(context, DEPTH)});
    else
        send_value(context, self->client, TOTAL, self->nodes);
}

ACTOR_TYPE(builder_type, sizeof(builder), run_builder, trace_builder);

static void run_client(actor_context *context, void *state, const actor_message *message)
{
    if (message->id == TOTAL) {
        gather(state, message->value, BUILDERS, BUILDERS * work_size * tree_size(DEPTH));
        return;
    }
    for (int i = 0; i < BUILDERS; i++) {
        actor *checker = spawn(context, &checker_type);
        send_message(context, spawn(context, &builder_type),
                     (actor_message){.id = BEGIN, .reply_to = this_actor(context), .peer = checker});
    }
}

ACTOR_TYPE(client_type, sizeof(tally), run_client, NULL);

const program treesend_program = {.name = "treesend", .first = &client_type, .full_size = 500};
