/* Running a random program through the runtime's public API. */
#include "runtime/core/own.h"
#include "runtime/programs/ledger.h"

#include <stdlib.h>
#include <string.h>

enum { START, RUN, NOISE };

/* The whole state of an actor or an object. Its slots are in the ledger, where they outlast it. */
typedef struct body {
    qs_thing *thing;
} body;

typedef struct parcel {
    uint16_t actors[QS_ACTOR_SLOTS], object;
} parcel;

static void trace(qs_rt_tracer *tracer, const void *state)
{
    const qs_thing *thing = ((const body *)state)->thing;
    for (size_t slot = 0; slot < QS_ACTOR_SLOTS; slot++)
        qs_rt_trace_actor(tracer, thing->actors[slot].address);
    for (size_t slot = 0; slot < QS_OBJECT_SLOTS; slot++)
        qs_rt_trace_object(tracer, thing->objects[slot].address);
}

static void finalise(void *state, void *ledger)
{
    (void)ledger;
    if (((body *)state)->thing)
        ((body *)state)->thing->finalisations++;
}

static void behave(qs_rt_context *context, void *state, const qs_rt_message *message);
static const qs_rt_actor_type actor_type = {"random", sizeof(body), behave, trace, finalise, false};
static const qs_rt_object_type object_type = {"random", sizeof(body), trace, finalise};

/* Marks the unfrozen objects that this one reaches. True if it meets one that is marked in `others`. */
static bool mark_unfrozen(const qs_ledger *ledger, uint16_t number, bool *marks, const bool *others)
{
    if (!number || marks[number] || ledger->things[number].is_frozen)
        return false;
    marks[number] = true;
    bool meets = others && others[number];
    for (size_t link = 0; link < QS_OBJECT_LINKS; link++)
        meets |= mark_unfrozen(ledger, ledger->things[number].objects[link].thing, marks, others);
    return meets;
}

static void give_away(const qs_ledger *ledger, qs_thing *self, uint16_t object)
{
    bool is_given[QS_THINGS] = {0};
    mark_unfrozen(ledger, object, is_given, NULL);
    for (size_t slot = 0; slot < QS_OBJECT_SLOTS; slot++)
        if (mark_unfrozen(ledger, self->objects[slot].thing, (bool[QS_THINGS]){0}, is_given))
            self->objects[slot] = (qs_slot){0};
}

static qs_rt_actor *receiver(const qs_rt_context *context, const qs_thing *self, qs_operation operation)
{
    return self->actors[operation.a].address ? self->actors[operation.a].address : qs_rt_self(context);
}

static void send_slots(qs_rt_context *context, const qs_ledger *ledger, qs_thing *self,
                       qs_operation operation)
{
    parcel names = {0};
    qs_rt_actor *actors[QS_ACTOR_SLOTS] = {0};
    for (size_t slot = 0; slot < QS_ACTOR_SLOTS; slot++) {
        actors[slot] = operation.b >> slot & 1 ? self->actors[slot].address : NULL;
        names.actors[slot] = actors[slot] ? self->actors[slot].thing : 0;
    }
    const qs_slot object =
        ledger->shares_objects && operation.o < QS_OBJECT_SLOTS ? self->objects[operation.o] : (qs_slot){0};
    names.object = object.thing;
    give_away(ledger, self, object.thing);
    qs_rt_send(context, receiver(context, self, operation),
               &(qs_rt_message){RUN, operation.then << 8 | operation.o, QS_RT_DATA(names), actors,
                                QS_ACTOR_SLOTS, &object.address, object.thing != 0});
}

static void freeze(qs_rt_context *context, qs_ledger *ledger, qs_slot object)
{
    bool is_reached[QS_THINGS] = {0};
    mark_unfrozen(ledger, object.thing, is_reached, NULL);
    for (size_t number = 0; number < QS_THINGS; number++)
        if (is_reached[number])
            ledger->things[number].is_frozen = true;
    qs_rt_freeze(context, object.address);
}

static void operate_on_object(qs_rt_context *context, qs_ledger *ledger, qs_thing *self, qs_operation op)
{
    const qs_slot slot = self->objects[op.o];
    if (!slot.thing)
        return;
    /* Going through the object itself lets ASan see one that has been freed. */
    qs_thing *object = ((const body *)slot.address)->thing;
    if (op.code == QS_OP_DROP_OBJECT)
        self->objects[op.o] = (qs_slot){0};
    else if (op.code == QS_OP_LOAD_ACTOR)
        self->actors[op.a] = object->actors[0];
    else if (op.code == QS_OP_LOAD_OBJECT)
        self->objects[op.a] = object->objects[op.b];
    else if (op.code == QS_OP_UNWRAP)
        self->objects[op.o] = object->objects[0];
    else if (op.code == QS_OP_FREEZE)
        freeze(context, ledger, slot);
    else if (op.code == QS_OP_STORE_ACTOR && !object->is_frozen)
        object->actors[0] = self->actors[op.a];
    else if (!object->is_frozen)
        object->objects[op.b] = self->objects[op.a];
}

static void operate(qs_rt_context *context, qs_ledger *ledger, qs_thing *self, size_t index)
{
    const qs_operation op = ledger->program->operations[index];
    const uint16_t own_number = (uint16_t)(self - ledger->things),
                   number = (uint16_t)(index + QS_FIRST_THING + 1);
    qs_thing *made = &ledger->things[number];
    if (op.code == QS_OP_SPAWN) {
        self->actors[op.a] = (qs_slot){qs_rt_spawn(context, &actor_type, &(body){made}), number};
        made->exists = true;
    } else if (op.code == QS_OP_SELF || op.code == QS_OP_DROP) {
        self->actors[op.a] =
            op.code == QS_OP_SELF ? (qs_slot){qs_rt_self(context), own_number} : (qs_slot){0};
    } else if (op.code == QS_OP_SEND) {
        send_slots(context, ledger, self, op);
    } else if (op.code == QS_OP_BURST) {
        for (int left = op.b; left > 0; left--)
            qs_rt_send_value(context, receiver(context, self, op), NOISE + (op.o % 2 ? left % 2 : 0), left);
    } else if (op.code == QS_OP_KEEP && self->actors[op.a].thing) {
        qs_rt_keep(context, self->actors[op.a].address);
        ledger->things[self->actors[op.a].thing].is_kept = true;
    } else if (op.code == QS_OP_ALLOC || op.code == QS_OP_WRAP) {
        made->objects[0] = op.code == QS_OP_WRAP ? self->objects[op.o] : (qs_slot){0};
        self->objects[op.o] = (qs_slot){qs_rt_alloc(context, &object_type, 0), number};
        *(body *)self->objects[op.o].address = (body){made};
        made->owner = own_number;
        made->exists = true;
    } else if (op.code > QS_OP_ALLOC) {
        operate_on_object(context, ledger, self, op);
    }
}

/* What is received goes in the slots that it left, so that one behaviour's work is likely to meet another's.
 */
static void behave(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    qs_ledger *ledger = qs_rt_user(context);
    if (message->id == START)
        ((body *)state)->thing = &ledger->things[QS_FIRST_THING];
    qs_thing *self = ((body *)state)->thing;
    const parcel *names = message->data;
    for (size_t slot = 0; slot < message->actor_count; slot++)
        if (message->actors[slot])
            self->actors[slot] = (qs_slot){message->actors[slot], names->actors[slot]};
    if (message->object_count)
        self->objects[message->value & UINT8_MAX] = (qs_slot){message->objects[0], names->object};
    const int64_t behaviour = message->value >> 8;
    for (size_t at = 0;
         (message->id == START || (message->id == RUN && behaviour)) && at < ledger->program->count; at++)
        if (ledger->program->operations[at].behaviour == behaviour)
            operate(context, ledger, self, at);
}

bool qs_program_run(const qs_program *program, const qs_rt_rules *own, qs_rt_options options,
                    qs_rt_trial trial, qs_text *complaint, qs_error *error)
{
    qs_ledger *ledger = calloc(1, sizeof *ledger);
    if (!ledger)
        return QS_FAIL_MEMORY(error);
    ledger->program = program;
    ledger->shares_objects = (own ? own->base : options.gc) == QS_RT_ORCA_MAC;
    ledger->leaves_cycles = own && own->leaves_cycles;
    ledger->complaint = complaint;
    ledger->things[QS_FIRST_THING].exists = true;
    ledger->things[QS_FIRST_THING].is_kept = !own && options.gc == QS_RT_SNAPSHOT;
    trial.at_quiescence = qs_oracle_judge;
    options.user = ledger;
    options.trial = &trial;
    bool ok = qs_rt_run_with(own, &options, &actor_type, &(qs_rt_message){.id = START}, NULL, error);
    if (ok)
        qs_oracle_close(ledger);
    /* The program keeps the API's rules, so a refused step, once the run is going, is the runtime's fault. */
    if (!ok && (error->cause == QS_INTERNAL ||
                (error->cause == QS_BAD_INPUT && ledger->things[QS_FIRST_THING].finalisations))) {
        qs_text_put(complaint, error->message);
        ok = true;
    }
    free(ledger);
    return ok && qs_text_ok(complaint, error);
}
