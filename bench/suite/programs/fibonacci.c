/* Savina's Fibonacci: each call is an actor, in a tree that is deep and uneven. The size is the most calls
 * that it may make, and the full size gives the 27th number. */
#include "bench/suite/suite.h"

enum { CALL = 1, RETURN };

typedef struct frame {
    actor *caller;
    int64_t returns, sum;
} frame;

static const actor_type frame_type;

static void trace_frame(actor_tracer *tracer, const void *state)
{
    trace_actor(tracer, ((const frame *)state)->caller);
}

static void call(actor_context *context, int64_t n)
{
    send_message(context, spawn(context, &frame_type),
                 (actor_message){.id = CALL, .value = n, .reply_to = this_actor(context)});
}

static void run_frame(actor_context *context, void *state, const actor_message *message)
{
    frame *self = state;
    if (message->id == RETURN) {
        self->sum += message->value;
        if (++self->returns == 2)
            send_value(context, self->caller, RETURN, self->sum);
    } else if (message->value <= 2) {
        send_value(context, message->reply_to, RETURN, 1);
    } else {
        self->caller = message->reply_to;
        call(context, message->value - 1);
        call(context, message->value - 2);
    }
}

ACTOR_TYPE(frame_type, sizeof(frame), run_frame, trace_frame);

static int64_t fibonacci(int n)
{
    int64_t previous = 0, current = 1;
    for (int i = 1; i < n; i++) {
        const int64_t next = previous + current;
        previous = current;
        current = next;
    }
    return current;
}

static int64_t calls_for(int n)
{
    return 2 * fibonacci(n) - 1;
}

static void run_client(actor_context *context, void *state, const actor_message *message)
{
    (void)state;
    int n = 1;
    while (calls_for(n + 1) <= work_size)
        n++;
    if (message->id == START)
        call(context, n);
    else
        finish(message->value, fibonacci(n));
}

ACTOR_TYPE(client_type, 0, run_client, NULL);

const program fibonacci_program = {.name = "fibonacci", .first = &client_type, .full_size = 400000};
