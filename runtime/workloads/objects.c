/* `objects`: each ring of actors passes round, uncopied, a cycle of objects that all share one frozen object.
 * Every actor on the way swaps one of the objects for its own. */
#include "runtime/workloads/workload.h"

enum { JOIN = QS_FIRST_ID, CARRY };
enum { RINGS = 8, RING_LENGTH = 4, BEADS = 16, NECKLACES = 10000 };

typedef struct bead {
    struct bead *next;
    const struct bead *tariff;
    int64_t value;
} bead;

typedef struct station {
    qs_linked links; /* `left` is the next station. Only a ring's first has an `up` */
    const bead *tariff;
} station;

static void trace_bead(qs_rt_tracer *tracer, const void *object)
{
    qs_rt_trace_object(tracer, ((const bead *)object)->next);
    qs_rt_trace_object(tracer, ((const bead *)object)->tariff);
}

static void trace_station(qs_rt_tracer *tracer, const void *state)
{
    qs_trace_linked(tracer, state);
    qs_rt_trace_object(tracer, ((const station *)state)->tariff);
}

static const qs_rt_object_type bead_type = {"bead", sizeof(bead), trace_bead, qs_count_finalised};

static bead *new_bead(qs_rt_context *context, bead contents)
{
    bead *made = qs_rt_alloc(context, &bead_type, 0);
    *made = contents;
    return made;
}

static void launch(qs_rt_context *context, const station *self)
{
    bead *last = new_bead(context, (bead){NULL, self->tariff, 1}), *first = last;
    for (int at = 1; at < BEADS; at++)
        first = new_bead(context, (bead){first, self->tariff, 1});
    last->next = first;
    qs_rt_send(context, self->links.left, &(qs_rt_message){CARRY, QS_RT_OBJECTS(first)});
}

static void carry(qs_rt_context *context, const station *self, bead *first)
{
    const bead *old = first->next;
    first->next = new_bead(context, (bead){old->next, old->tariff, old->value + old->tariff->value});
    qs_rt_send(context, self->links.left, &(qs_rt_message){CARRY, QS_RT_OBJECTS(first->next)});
}

static void serve(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    station *self = state;
    if (message->id == JOIN) {
        *self = (station){{.left = message->actors[0], .up = message->actors[1], .due = message->value},
                          message->objects[0]};
    } else if (!self->links.up) {
        carry(context, self, message->objects[0]);
    } else {
        const bead *each = message->objects[0];
        for (int at = 0; at < BEADS; at++, each = each->next)
            self->links.value += each->value;
        self->links.due--;
    }
    if (self->links.up && self->links.due)
        launch(context, self);
    else if (self->links.up)
        qs_rt_send_value(context, self->links.up, QS_RESULT, self->links.value);
}

static const qs_rt_actor_type station_type = {"station", sizeof(station), serve, trace_station,
                                              qs_count_finalised};

static void objects(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    if (qs_take_result(context, message))
        return;
    qs_job_sheet *sheet = qs_rt_user(context);
    const int64_t necklaces = qs_scaled(sheet, NECKLACES);
    bead *tariff = new_bead(context, (bead){.value = 3});
    qs_rt_freeze(context, tariff);
    sheet->expected = RINGS * necklaces * (BEADS + (RING_LENGTH - 1) * tariff->value);
    sheet->replies_due = RINGS;
    for (int ring = 0; ring < RINGS; ring++) {
        qs_rt_actor *stations[RING_LENGTH];
        for (int at = 0; at < RING_LENGTH; at++)
            stations[at] = qs_rt_spawn(context, &station_type, NULL);
        for (int at = RING_LENGTH; at-- > 0;)
            qs_rt_send(context, stations[at],
                       &(qs_rt_message){
                           JOIN, necklaces,
                           QS_RT_ACTORS(stations[(at + 1) % RING_LENGTH], at ? NULL : qs_rt_self(context)),
                           QS_RT_OBJECTS(tariff)});
    }
}

const qs_workload qs_objects_workload = {
    "objects", "80,000 cycles of 16 objects each pass through four actors", {"main", 0, objects}, true};
