/* Savina's ping-pong: two actors take turns, and each ping carries its reply address. The size counts
 * pings. */
#include "bench/suite/suite.h"

enum { PING = 1, PONG };

static void run_ponger(actor_context *context, void *state, const actor_message *message)
{
    (void)state;
    send_value(context, message->reply_to, PONG, 0);
}

ACTOR_TYPE(ponger_type, 0, run_ponger, NULL);

typedef struct pinger {
    actor *ponger;
    int64_t pongs;
} pinger;

static void trace_pinger(actor_tracer *tracer, const void *state)
{
    trace_actor(tracer, ((const pinger *)state)->ponger);
}

static void run_pinger(actor_context *context, void *state, const actor_message *message)
{
    pinger *self = state;
    if (message->id == START)
        self->ponger = spawn(context, &ponger_type);
    else
        self->pongs++;

    if (self->pongs < work_size)
        send_message(context, self->ponger, (actor_message){.id = PING, .reply_to = this_actor(context)});
    else
        finish(self->pongs, work_size);
}

ACTOR_TYPE(pinger_type, sizeof(pinger), run_pinger, trace_pinger);

const program pingpong_program = {.name = "pingpong", .first = &pinger_type, .full_size = 3000000};
