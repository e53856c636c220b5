/* Savina's big: 120 actors all know each other, and each pings one at random and waits for its pong. The size
 * counts each actor's pings. */
#include "bench/suite/random.h"
#include "bench/suite/suite.h"

enum { MEET = 1, BEGIN, PING, PONG, TOTAL };
enum { MEMBERS = 120 };

typedef struct member {
    actor *client;
    actor *members[MEMBERS];
    int number, awaited;
    int64_t pings, right_pongs;
    uint64_t seed;
} member;

static void trace_member(actor_tracer *tracer, const void *state)
{
    const member *self = state;
    trace_actor(tracer, self->client);
    for (int i = 0; i < MEMBERS; i++)
        trace_actor(tracer, self->members[i]);
}

static void ping_or_report(actor_context *context, member *self)
{
    if (self->pings++ < work_size) {
        self->awaited = random_below(&self->seed, MEMBERS);
        send_value(context, self->members[self->awaited], PING, self->number);
    } else {
        send_value(context, self->client, TOTAL, self->right_pongs);
    }
}

static void run_member(actor_context *context, void *state, const actor_message *message)
{
    member *self = state;
    switch (message->id) {
    case MEET:
        self->members[message->value] = message->peer;
        if (message->peer == this_actor(context))
            self->number = (int)message->value;
        break;
    case BEGIN:
        self->client = message->reply_to;
        self->seed = (uint64_t)self->number;
        ping_or_report(context, self);
        break;
    case PING:
        send_value(context, self->members[message->value], PONG, self->number);
        break;
    case PONG:
        self->right_pongs += message->value == self->awaited;
        ping_or_report(context, self);
        break;
    }
}

ACTOR_TYPE(member_type, sizeof(member), run_member, trace_member);

static void run_client(actor_context *context, void *state, const actor_message *message)
{
    if (message->id == TOTAL) {
        gather(state, message->value, MEMBERS, MEMBERS * work_size);
        return;
    }
    actor *members[MEMBERS];
    for (int i = 0; i < MEMBERS; i++)
        members[i] = spawn(context, &member_type);
    for (int i = 0; i < MEMBERS; i++)
        for (int j = 0; j < MEMBERS; j++)
            send_message(context, members[i], (actor_message){.id = MEET, .value = j, .peer = members[j]});
    /* Delivery is causal, so no ping can overtake an introduction. */
    for (int i = 0; i < MEMBERS; i++)
        send_message(context, members[i], (actor_message){.id = BEGIN, .reply_to = this_actor(context)});
}

ACTOR_TYPE(client_type, sizeof(tally), run_client, NULL);

const program big_program = {.name = "big", .first = &client_type, .full_size = 20000};
