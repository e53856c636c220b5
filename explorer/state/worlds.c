#include "explorer/state/worlds.h"
#include "model/value.h"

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

typedef struct unpacking {
    qs_thread *thread;
    qs_decoded *decoded; /* NULL if the world gets leaves of its own */
} unpacking;

/* Appends the messages of `id` to the queue, which has room for them. */
static inline void append_messages(unpacking from, qs_id id, qs_queue *queue)
{
    qs_thread *thread = from.thread;
    const qs_layout *layout = thread->layout;
    const qs_id *ids = qs_words(thread->interner, id);
    for (const qs_id *end = ids + qs_length(thread->interner, id); ids < end; ids++) {
        const qs_envelope envelope = from.decoded ? qs_decoded_leaf_of(from.decoded, thread, *ids)->envelope
                                                  : qs_unpack_envelope(thread, *ids);
        qs_envelope *place = queue->items + queue->count++;
        /* A world sorts a multiset by value, not by fingerprint. */
        for (; layout->order == QS_BY_CONTENT && place > queue->items &&
               qs_message_compare(layout->model->protocol, envelope.message, place[-1].message) < 0;
             place--)
            *place = place[-1];
        *place = envelope;
    }
}

/* The queue that these pieces make, one after another. */
static inline qs_queue unpack_queue(unpacking from, const qs_id *pieces, size_t piece_count)
{
    qs_queue queue = {0};
    size_t count = 0;
    for (size_t at = 0; at < piece_count; at++)
        count += qs_length(from.thread->interner, pieces[at]);
    if (count == 0)
        return queue;
    queue.bytes = count * sizeof(qs_envelope);
    queue.items = queue.block = qs_pool_take(&from.thread->pool, queue.bytes);
    for (size_t at = 0; at < piece_count; at++)
        append_messages(from, pieces[at], &queue);
    return queue;
}

/* `back` is the back half of the service's mailbox if the vector has that apart, and otherwise 0. */
static void unpack_processes(unpacking from, const qs_vector *vector, qs_id back, qs_world *world)
{
    qs_thread *thread = from.thread;
    const qs_layout *layout = thread->layout;
    for (unsigned position = 0; position < layout->processes; position++) {
        const qs_id *slots = vector->at + qs_slot_of(layout, position);
        if (!slots[0])
            continue;
        qs_id pieces[2 + QS_MAX_PROCESSES];
        size_t piece_count = 0;
        pieces[piece_count++] = slots[QS_INBOX];
        if (position == layout->actors)
            pieces[piece_count++] = back;
        for (unsigned sender = 0; position == layout->actors && layout->channel && sender < position;
             sender++)
            pieces[piece_count++] = vector->at[qs_slot_of(layout, sender) + layout->channel];
        qs_process *process = qs_mutable_process(world, qs_ref_at(layout, position));
        *process = from.decoded ? qs_decoded_leaf_of(from.decoded, thread, slots[0])->process
                                : qs_unpack_process(thread, slots[0]);
        process->inbox = unpack_queue(from, pieces, piece_count);
        if (layout->outbox)
            process->outbox = unpack_queue(from, slots + layout->outbox, 1);
    }
    if (layout->processes == layout->actors)
        world->service.state = qs_pool_take(&thread->pool, layout->model->protocol->service.size);
}

qs_world *qs_unpack_world(qs_thread *thread, qs_key key)
{
    qs_vector vector = {{0}};
    qs_unpack_key(thread, key, &vector);
    return qs_world_in(thread, &vector);
}

qs_world *qs_world_in(qs_thread *thread, const qs_vector *vector)
{
    qs_world *world = qs_pool_take(&thread->pool, sizeof *world);
    world->model = thread->layout->model;
    world->commons = qs_unpack_commons(thread, vector->at[QS_COMMONS_SLOT]);
    world->actors = qs_pool_take(&thread->pool, world->commons.actor_count * sizeof(qs_process));
    qs_make_room_for_services(world, &thread->pool);
    unpack_processes((unpacking){thread, NULL}, vector, 0, world);
    return world;
}

const qs_world *qs_world_to_read(qs_thread *thread, qs_decoded *decoded, qs_key key)
{
    qs_vector vector;
    if (key == decoded->kept_key)
        return &decoded->world;
    qs_unpack_parts(thread, key, &vector);
    return qs_vector_to_read(thread, decoded, &vector);
}

const qs_world *qs_vector_to_read(qs_thread *thread, qs_decoded *decoded, const qs_vector *vector)
{
    const qs_layout *layout = thread->layout;
    qs_world *world = &decoded->world;
    decoded->kept_key = 0;
    qs_limit_decoded(decoded, thread);
    world->model = layout->model;
    world->commons = qs_decoded_leaf_of(decoded, thread, vector->at[QS_COMMONS_SLOT])->commons;
    world->actors = decoded->actors;
    if (layout->services) {
        world->further = decoded->actors + layout->actors + 1;
        world->further_services = layout->services - 1;
        world->further_count = layout->processes - layout->actors - 1;
    }
    unpack_processes((unpacking){thread, decoded}, vector,
                     layout->split_queue ? vector->at[layout->slots] : 0, world);
    return world;
}
