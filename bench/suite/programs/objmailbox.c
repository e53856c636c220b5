/* Ten senders flood one receiver, with a fresh object in each message. The size counts each sender's
 * batches. */
#include "bench/suite/suite.h"
#include "bench/suite/tree.h"

enum { BEGIN = 1, OBJECT, CONTINUE };
enum { SENDERS = 10, BATCH = 100 };

typedef struct sender {
    actor *receiver;
    int64_t batches;
} sender;

static void trace_sender(actor_tracer *tracer, const void *state)
{
    trace_actor(tracer, ((const sender *)state)->receiver);
}

static void run_sender(actor_context *context, void *state, const actor_message *message)
{
    sender *self = state;
    if (message->id == BEGIN)
        self->receiver = message->reply_to;
    for (int i = 0; i < BATCH; i++)
        send_message(context, self->receiver, (actor_message){.id = OBJECT, .graph = build_tree(context, 0)});
    if (++self->batches < work_size)
        send_value(context, this_actor(context), CONTINUE, 0);
}

ACTOR_TYPE(sender_type, sizeof(sender), run_sender, trace_sender);

static void run_receiver(actor_context *context, void *state, const actor_message *message)
{
    if (message->id == OBJECT) {
        const int64_t objects = work_size * SENDERS * BATCH;
        gather(state, message->graph->value, objects, objects);
        return;
    }
    for (int i = 0; i < SENDERS; i++)
        send_message(context, spawn(context, &sender_type),
                     (actor_message){.id = BEGIN, .reply_to = this_actor(context)});
}

ACTOR_TYPE(receiver_type, sizeof(tally), run_receiver, NULL);

const program objmailbox_program = {.name = "objmailbox", .first = &receiver_type, .full_size = 2000};
