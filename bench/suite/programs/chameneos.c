/* Savina's chameneos: 100 creatures contend for one mall, which pairs them off, and each pair changes colour.
 * The size counts meetings. */
#include "bench/suite/suite.h"

enum { BEGIN = 1, ARRIVE, MEET, CHANGE, CLOSED, TOTAL };
enum { CREATURES = 100, COLOURS = 3 };

typedef struct creature {
    actor *mall;
    int64_t colour, meetings;
} creature;

static void trace_creature(actor_tracer *tracer, const void *state)
{
    trace_actor(tracer, ((const creature *)state)->mall);
}

/* Two different colours give the third, and two that are the same stay so. */
static int64_t complement(int64_t one, int64_t other)
{
    return (2 * COLOURS - one - other) % COLOURS;
}

static void run_creature(actor_context *context, void *state, const actor_message *message)
{
    creature *self = state;
    switch (message->id) {
    case BEGIN:
        self->mall = message->reply_to;
        self->colour = message->value;
        break;
    case MEET:
        self->colour = complement(self->colour, message->value);
        self->meetings++;
        send_value(context, message->reply_to, CHANGE, self->colour);
        break;
    case CHANGE:
        self->colour = message->value;
        self->meetings++;
        break;
    case CLOSED:
        send_value(context, self->mall, TOTAL, self->meetings);
        return;
    }
    send_message(context, self->mall,
                 (actor_message){.id = ARRIVE, .value = self->colour, .reply_to = this_actor(context)});
}

ACTOR_TYPE(creature_type, sizeof(creature), run_creature, trace_creature);

typedef struct mall {
    actor *waiting;
    int64_t meetings;
    tally reported;
} mall;

static void trace_mall(actor_tracer *tracer, const void *state)
{
    trace_actor(tracer, ((const mall *)state)->waiting);
}

static void admit(actor_context *context, mall *self, actor *visitor, int64_t colour)
{
    if (self->meetings == work_size) {
        send_value(context, visitor, CLOSED, 0);
    } else if (self->waiting) {
        send_message(context, self->waiting,
                     (actor_message){.id = MEET, .value = colour, .reply_to = visitor});
        self->waiting = NULL;
        self->meetings++;
    } else {
        self->waiting = visitor;
    }
}

static void run_mall(actor_context *context, void *state, const actor_message *message)
{
    mall *self = state;
    switch (message->id) {
    case START:
        for (int i = 0; i < CREATURES; i++)
            send_message(context, spawn(context, &creature_type),
                         (actor_message){.id = BEGIN, .value = i % COLOURS, .reply_to = this_actor(context)});
        break;
    case ARRIVE:
        admit(context, self, message->reply_to, message->value);
        break;
    case TOTAL:
        gather(&self->reported, message->value, CREATURES, 2 * work_size);
        break;
    }
}

ACTOR_TYPE(mall_type, sizeof(mall), run_mall, trace_mall);

const program chameneos_program = {.name = "chameneos", .first = &mall_type, .full_size = 1000000};
