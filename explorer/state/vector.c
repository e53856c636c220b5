#include "explorer/state/vector.h"
#include "model/random.h"
#include "model/value.h"

static void unpack_parts(const qs_thread *thread, qs_key key, qs_vector *vector)
{
    const qs_parts parts = qs_parts_of(thread, key);
    for (unsigned part = 0; part < QS_PARTS; part++)
        qs_unpack_part(thread, part, parts.number[part], vector);
}

void qs_unpack_key(qs_thread *thread, qs_key key, qs_vector *vector)
{
    unpack_parts(thread, key, vector);
    const unsigned slot = thread->layout->split_queue;
    if (!slot)
        return;
    const qs_id pieces[] = {vector->at[slot], vector->at[thread->layout->slots]};
    const size_t front = qs_length(thread->interner, pieces[0]),
                 count = front + qs_length(thread->interner, pieces[1]);
    qs_id room[QS_SHORT_QUEUE], *envelopes = qs_queue_room(thread, room, count);
    for (size_t at = 0; at < count; at++)
        envelopes[at] = qs_words(thread->interner, pieces[at >= front])[at < front ? at : at - front];
    vector->at[slot] = qs_queue_from(thread, envelopes, count, QS_BY_ARRIVAL);
}

qs_key qs_pack_key(qs_thread *thread, const qs_vector *vector)
{
    qs_vector stored = *vector;
    const unsigned slot = thread->layout->split_queue;
    if (slot) {
        const qs_id *envelopes = qs_words(thread->interner, vector->at[slot]);
        const size_t count = qs_length(thread->interner, vector->at[slot]), front = qs_front_length(count);
        stored.at[slot] = front ? qs_intern(thread, QS_QUEUE, envelopes, front) : 0;
        stored.at[thread->layout->slots] =
            count > front ? qs_intern(thread, QS_QUEUE, envelopes + front, count - front) : 0;
    }
    qs_parts parts;
    for (unsigned part = 0; part < QS_PARTS; part++)
        parts.number[part] = qs_pack_part(thread, part, &stored);
    return qs_key_of_parts(thread, parts);
}

/* Leaves out the messages that belong in a channel, if `vector` is given, and puts them there. */
static qs_id pack_queue(qs_thread *thread, const qs_queue *queue, qs_vector *vector)
{
    const qs_layout *layout = thread->layout;
    qs_id room[QS_SHORT_QUEUE], *envelopes = qs_queue_room(thread, room, queue->count);
    size_t kept = 0;
    for (size_t at = 0; at < queue->count; at++) {
        const qs_id envelope = qs_pack_envelope(thread, queue->items[at]);
        const unsigned slot = qs_destination_of(thread, envelope);
        if (vector && slot < qs_slot_of(layout, layout->actors))
            vector->at[slot] = qs_queue_with(thread, vector->at[slot], envelope);
        else
            envelopes[kept++] = envelope;
    }
    return qs_queue_from(thread, envelopes, kept, layout->order);
}

void qs_pack_world(qs_thread *thread, const qs_world *world, qs_vector *vector)
{
    const qs_layout *layout = thread->layout;
    *vector = (qs_vector){{[QS_COMMONS_SLOT] = qs_pack_commons(thread, &world->commons)}};
    for (unsigned position = 0; position < layout->processes; position++) {
        const qs_ref ref = qs_ref_at(layout, position);
        if (!qs_world_has_process(world, ref))
            continue;
        const qs_process *process = qs_process_of(world, ref);
        qs_id *slots = vector->at + qs_slot_of(layout, position);
        slots[0] = qs_pack_process(thread, ref, process);
        slots[QS_INBOX] = pack_queue(thread, &process->inbox, ref == QS_SERVICE ? vector : NULL);
        if (layout->outbox)
            slots[layout->outbox] = pack_queue(thread, &process->outbox, NULL);
    }
}

/* Appends the messages of `id` to the queue. */
static void unpack_queue(qs_thread *thread, qs_id id, qs_queue *queue)
{
    const qs_layout *layout = thread->layout;
    for (size_t next = 0; next < qs_length(thread->interner, id); next++) {
        const qs_envelope envelope = qs_unpack_envelope(thread, qs_words(thread->interner, id)[next]);
        /* A world sorts a multiset by value, not by fingerprint. */
        size_t at = queue->count;
        while (layout->order == QS_BY_CONTENT && at > 0 &&
               qs_message_compare(layout->model->protocol, envelope.message, queue->items[at - 1].message) <
                   0)
            at--;
        qs_queue_insert(&thread->pool, queue, at, envelope);
    }
}

qs_world *qs_unpack_world(qs_thread *thread, qs_key key)
{
    qs_vector vector = {{0}};
    qs_unpack_key(thread, key, &vector);
    return qs_world_in(thread, &vector);
}

qs_world *qs_world_in(qs_thread *thread, const qs_vector *vector)
{
    const qs_layout *layout = thread->layout;
    qs_world *world = qs_pool_take(&thread->pool, sizeof *world);
    world->model = layout->model;
    world->commons = qs_unpack_commons(thread, vector->at[QS_COMMONS_SLOT]);
    world->actors = qs_pool_take(&thread->pool, world->commons.actor_count * sizeof(qs_process));
    if (layout->processes == layout->actors)
        world->service.state = qs_pool_take(&thread->pool, layout->model->protocol->service.size);
    for (unsigned position = 0; position < layout->processes; position++) {
        const qs_id *slots = vector->at + qs_slot_of(layout, position);
        if (!slots[0])
            continue;
        qs_process *process = qs_mutable_process(world, qs_ref_at(layout, position));
        *process = qs_unpack_process(thread, slots[0]);
        unpack_queue(thread, slots[QS_INBOX], &process->inbox);
        if (layout->outbox)
            unpack_queue(thread, slots[layout->outbox], &process->outbox);
    }
    for (unsigned sender = 0; layout->channel && sender < layout->actors; sender++)
        unpack_queue(thread, vector->at[qs_slot_of(layout, sender) + layout->channel], &world->service.inbox);
    return world;
}

uint64_t qs_vector_fingerprint(const qs_thread *thread, const qs_vector *vector)
{
    uint64_t fingerprint = 0;
    for (unsigned slot = 0; slot < thread->layout->spans[QS_PARTS - 1].end; slot++)
        fingerprint += qs_mix(qs_fingerprint(thread->interner, vector->at[slot]) + slot);
    return fingerprint;
}

uint64_t qs_state_fingerprint(const qs_thread *thread, qs_key key)
{
    qs_vector vector = {{0}};
    unpack_parts(thread, key, &vector);
    return qs_vector_fingerprint(thread, &vector);
}
