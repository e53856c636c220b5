#include "explorer/vector.h"
#include "model/random.h"
#include "model/value.h"

static void unpack_parts(const qs_worker *worker, qs_key key, qs_vector *vector)
{
    const qs_parts parts = qs_parts_of(worker, key);
    for (unsigned part = 0; part < QS_PARTS; part++)
        qs_unpack_part(worker, part, parts.number[part], vector);
}

void qs_unpack_key(qs_worker *worker, qs_key key, qs_vector *vector)
{
    unpack_parts(worker, key, vector);
    const unsigned slot = worker->space->long_queue;
    if (!slot)
        return;
    const qs_id pieces[] = {vector->at[slot], vector->at[worker->space->slots]};
    const size_t front = qs_length(worker->interner, pieces[0]),
                 count = front + qs_length(worker->interner, pieces[1]);
    qs_id room[QS_SHORT_QUEUE], *envelopes = qs_queue_room(worker, room, count);
    for (size_t at = 0; at < count; at++)
        envelopes[at] = qs_words(worker->interner, pieces[at >= front])[at < front ? at : at - front];
    vector->at[slot] = qs_queue_from(worker, envelopes, count, QS_BY_ARRIVAL);
}

qs_key qs_pack_key(qs_worker *worker, const qs_vector *vector)
{
    qs_vector stored = *vector;
    const unsigned slot = worker->space->long_queue;
    if (slot) {
        const qs_id *envelopes = qs_words(worker->interner, vector->at[slot]);
        const size_t count = qs_length(worker->interner, vector->at[slot]), front = qs_front_length(count);
        stored.at[slot] = front ? qs_intern(worker, QS_QUEUE, envelopes, front) : 0;
        stored.at[worker->space->slots] =
            count > front ? qs_intern(worker, QS_QUEUE, envelopes + front, count - front) : 0;
    }
    qs_parts parts;
    for (unsigned part = 0; part < QS_PARTS; part++)
        parts.number[part] = qs_pack_part(worker, part, &stored);
    return qs_key_from(worker, parts);
}

/* Leaves out the messages that belong in a channel, if `vector` is given, and puts them there. */
static qs_id pack_queue(qs_worker *worker, const qs_queue *queue, qs_vector *vector)
{
    const qs_space *space = worker->space;
    qs_id room[QS_SHORT_QUEUE], *envelopes = qs_queue_room(worker, room, queue->count);
    size_t kept = 0;
    for (size_t at = 0; at < queue->count; at++) {
        const qs_id envelope = qs_pack_envelope(worker, queue->items[at]);
        const unsigned slot = qs_destination_of(worker, envelope);
        if (vector && slot < qs_slot_of(space, space->actors))
            vector->at[slot] = qs_queue_with(worker, vector->at[slot], envelope);
        else
            envelopes[kept++] = envelope;
    }
    return qs_queue_from(worker, envelopes, kept, space->order);
}

void qs_pack_world(qs_worker *worker, const qs_world *world, qs_vector *vector)
{
    const qs_space *space = worker->space;
    *vector = (qs_vector){{[QS_COMMONS_SLOT] = qs_pack_commons(worker, &world->commons)}};
    for (unsigned position = 0; position < space->processes; position++) {
        const qs_ref ref = qs_ref_at(space, position);
        if (!qs_world_has_process(world, ref))
            continue;
        const qs_process *process = qs_process_of(world, ref);
        qs_id *slots = vector->at + qs_slot_of(space, position);
        slots[0] = qs_pack_process(worker, ref, process);
        slots[QS_INBOX] = pack_queue(worker, &process->inbox, ref == QS_SERVICE ? vector : NULL);
        if (space->outbox)
            slots[space->outbox] = pack_queue(worker, &process->outbox, NULL);
    }
}

/* Appends the messages of `id` to the queue. */
static void unpack_queue(qs_worker *worker, qs_id id, qs_queue *queue)
{
    const qs_space *space = worker->space;
    for (size_t next = 0; next < qs_length(worker->interner, id); next++) {
        const qs_envelope envelope = qs_unpack_envelope(worker, qs_words(worker->interner, id)[next]);
        /* A world sorts a multiset by value, not by fingerprint. */
        size_t at = queue->count;
        while (space->order == QS_BY_CONTENT && at > 0 &&
               qs_message_compare(space->model->protocol, envelope.message, queue->items[at - 1].message) < 0)
            at--;
        qs_queue_insert(&worker->pool, queue, at, envelope);
    }
}

const qs_world *qs_unpack_world(qs_worker *worker, qs_key key)
{
    qs_vector vector = {{0}};
    qs_unpack_key(worker, key, &vector);
    return qs_world_in(worker, &vector);
}

const qs_world *qs_world_in(qs_worker *worker, const qs_vector *vector)
{
    const qs_space *space = worker->space;
    qs_world *world = qs_pool_take(&worker->pool, sizeof *world);
    world->model = space->model;
    world->commons = qs_unpack_commons(worker, vector->at[QS_COMMONS_SLOT]);
    world->actors = qs_pool_take(&worker->pool, world->commons.actor_count * sizeof(qs_process));
    if (space->processes == space->actors)
        world->service.state = qs_pool_take(&worker->pool, space->model->protocol->service.size);
    for (unsigned position = 0; position < space->processes; position++) {
        const qs_id *slots = vector->at + qs_slot_of(space, position);
        if (!slots[0])
            continue;
        qs_process *process = qs_mutable_process(world, qs_ref_at(space, position));
        *process = qs_unpack_process(worker, slots[0]);
        unpack_queue(worker, slots[QS_INBOX], &process->inbox);
        if (space->outbox)
            unpack_queue(worker, slots[space->outbox], &process->outbox);
    }
    for (unsigned sender = 0; space->channel && sender < space->actors; sender++)
        unpack_queue(worker, vector->at[qs_slot_of(space, sender) + space->channel], &world->service.inbox);
    return world;
}

uint64_t qs_vector_fingerprint(const qs_worker *worker, const qs_vector *vector)
{
    uint64_t fingerprint = 0;
    for (unsigned slot = 0; slot < worker->space->spans[QS_PARTS - 1].end; slot++)
        fingerprint += qs_mix(qs_fingerprint(worker->interner, vector->at[slot]) + slot);
    return fingerprint;
}

uint64_t qs_state_fingerprint(const qs_worker *worker, qs_key key)
{
    qs_vector vector = {{0}};
    unpack_parts(worker, key, &vector);
    return qs_vector_fingerprint(worker, &vector);
}
