/* One actor floods a counter. The ids alternate, so a runtime cannot pack the messages together. The size
 * counts batches. */
#include "bench/suite/suite.h"

enum { ADD_ONE = 1, ADD_TWO, CONTINUE, READ, TOTAL };
enum { BATCH = 1000 };

static void run_counter(actor_context *context, void *state, const actor_message *message)
{
    int64_t *total = state;
    if (message->id == READ)
        send_value(context, message->reply_to, TOTAL, *total);
    else
        *total += message->id == ADD_ONE ? 1 : 2;
}

ACTOR_TYPE(counter_type, sizeof(int64_t), run_counter, NULL);

typedef struct producer {
    actor *counter;
    int64_t batches;
} producer;

static void trace_producer(actor_tracer *tracer, const void *state)
{
    trace_actor(tracer, ((const producer *)state)->counter);
}

static void run_producer(actor_context *context, void *state, const actor_message *message)
{
    producer *self = state;
    if (message->id == TOTAL) {
        finish(message->value, work_size * BATCH / 2 * 3);
        return;
    }
    if (message->id == START)
        self->counter = spawn(context, &counter_type);
    for (int i = 0; i < BATCH; i++)
        send_value(context, self->counter, i % 2 ? ADD_ONE : ADD_TWO, 1);

    /* Backpressure can hold a sender back only between its behaviours. */
    if (++self->batches < work_size)
        send_value(context, this_actor(context), CONTINUE, 0);
    else
        send_message(context, self->counter, (actor_message){.id = READ, .reply_to = this_actor(context)});
}

ACTOR_TYPE(producer_type, sizeof(producer), run_producer, trace_producer);

const program alternate_program = {.name = "alternate", .first = &producer_type, .full_size = 10000};
