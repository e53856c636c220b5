/* One frozen tree goes with every request to eight readers. Each reads a single path, so the time shows
 * whether a runtime traces what is immutable. The size counts requests. */
#include "bench/suite/suite.h"
#include "bench/suite/tree.h"

enum { READ = 1, LEAF };
enum { READERS = 8, DEPTH = 12 };

static void run_reader(actor_context *context, void *state, const actor_message *message)
{
    uint64_t *seed = state;
    send_value(context, message->reply_to, LEAF, random_leaf(message->graph, seed)->value);
}

ACTOR_TYPE(reader_type, sizeof(uint64_t), run_reader, NULL);

typedef struct owner {
    node *tree;
    actor *readers[READERS];
    int64_t requests;
    tally leaves;
} owner;

static void trace_owner(actor_tracer *tracer, const void *state)
{
    const owner *self = state;
    trace_node(tracer, self->tree);
    for (int i = 0; i < READERS; i++)
        trace_actor(tracer, self->readers[i]);
}

static void request(actor_context *context, owner *self)
{
    if (self->requests < work_size)
        send_message(context, self->readers[self->requests++ % READERS],
                     (actor_message){.id = READ, .reply_to = this_actor(context), .graph = self->tree});
}

static void run_owner(actor_context *context, void *state, const actor_message *message)
{
    owner *self = state;
    if (message->id == LEAF) {
        gather(&self->leaves, message->value, work_size, work_size);
        request(context, self);
        return;
    }
    self->tree = build_tree(context, DEPTH);
    freeze(context, self->tree);
    for (int i = 0; i < READERS; i++)
        self->readers[i] = spawn(context, &reader_type);
    for (int i = 0; i < READERS; i++)
        request(context, self);
}

ACTOR_TYPE(owner_type, sizeof(owner), run_owner, trace_owner);

const program frozen_program = {
    .name = "frozen", .first = &owner_type, .full_size = 2000, .freezes_nodes = true};
