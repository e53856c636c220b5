#include "explorer/state/vector.h"
#include "model/random.h"

void qs_unpack_parts(const qs_thread *thread, qs_key key, qs_vector *vector)
{
    const qs_parts parts = qs_parts_of(thread, key);
    for (unsigned part = 0; part < QS_PARTS; part++)
        qs_unpack_part(thread, part, parts.number[part], vector);
}

void qs_unpack_key(qs_thread *thread, qs_key key, qs_vector *vector)
{
    qs_unpack_parts(thread, key, vector);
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
    qs_unpack_parts(thread, key, &vector);
    return qs_vector_fingerprint(thread, &vector);
}
