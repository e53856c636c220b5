#include "explorer/state/leaves.h"
#include "model/calls.h"
#include "model/codec.h"
#include "model/value.h"

qs_id qs_pack_process(qs_thread *thread, qs_ref self, const qs_process *process)
{
    qs_encode_process(&thread->bytes, qs_record_of(thread->layout->model->protocol, self), process);
    return qs_intern_bytes(thread, QS_PROCESS_STATE,
                           qs_position_of(thread->layout, self) |
                               (process->collected ? QS_IS_COLLECTED : 0U) |
                               (process->crashed ? QS_IS_CRASHED : 0U));
}

static qs_ref channel_of(qs_thread *thread, const qs_envelope *envelope)
{
    const qs_layout *layout = thread->layout;
    if (layout->order == QS_BY_SENDER)
        return envelope->from;
    qs_ref sender = QS_NONE;
    if (layout->channel && envelope->to == QS_SERVICE)
        QS_CALL(&(qs_host){.pool = &thread->pool}, "the `service_channel` of", layout->model->protocol->name,
                sender = layout->form.service_channel(envelope->message));
    return qs_is_actor(sender) && qs_index(sender) < layout->actors ? sender : QS_SERVICE;
}

qs_id qs_pack_envelope(qs_thread *thread, qs_envelope envelope)
{
    const qs_layout *layout = thread->layout;
    if (layout->order != QS_BY_SENDER)
        envelope.from = QS_NONE;
    const uint32_t summary = qs_position_of(layout, envelope.to) |
                             (uint32_t)qs_message_kind_of(envelope.message) << 8 |
                             qs_position_of(layout, channel_of(thread, &envelope)) << 16;
    qs_encode_envelope(&thread->bytes, layout->model->protocol, &envelope);
    return qs_intern_bytes(thread, QS_ENVELOPE, summary);
}

qs_id qs_pack_commons(qs_thread *thread, const qs_commons *commons)
{
    if (qs_size(&commons->objects) > QS_MAX_CHECKED_OBJECTS)
        qs_must(thread, QS_FAIL(&thread->error, QS_PAST_LIMIT, "an exhaustive check takes up to %d objects",
                                QS_MAX_CHECKED_OBJECTS));
    qs_encode_commons(&thread->bytes, thread->layout->model, commons);
    return qs_intern_bytes(thread, QS_COMMONS,
                           (uint32_t)commons->actor_count | (commons->lost ? QS_HAS_LOST : 0U) |
                               (commons->crashed ? QS_HAS_CRASHED : 0U) |
                               (commons->refuted ? QS_HAS_REFUTED : 0U) |
                               (commons->reached ? QS_HAS_REACHED : 0U));
}

static qs_cursor bytes_of(const qs_thread *thread, qs_id leaf)
{
    return (qs_cursor)(qs_words(thread->interner, leaf) + 1);
}

static qs_host decoder(const qs_thread *thread, qs_pool *pool)
{
    return (qs_host){.pool = pool, .model = thread->layout->model};
}

qs_process qs_unpack_process_in(const qs_thread *thread, qs_pool *pool, qs_id id)
{
    qs_host host = decoder(thread, pool);
    qs_cursor cursor = bytes_of(thread, id);
    return qs_decode_process(&host, &cursor, qs_record_of(host.model->protocol, qs_process_in(thread, id)));
}

qs_envelope qs_unpack_envelope_in(const qs_thread *thread, qs_pool *pool, qs_id id)
{
    qs_host host = decoder(thread, pool);
    qs_cursor cursor = bytes_of(thread, id);
    return qs_decode_envelope(&host, &cursor);
}

qs_commons qs_unpack_commons_in(const qs_thread *thread, qs_pool *pool, qs_id id)
{
    qs_host host = decoder(thread, pool);
    qs_cursor cursor = bytes_of(thread, id);
    return qs_decode_commons(&host, &cursor);
}

uint32_t qs_object_mask(const qs_set *objects)
{
    uint32_t mask = 0;
    QS_MEMBERS(object, objects)
        if (qs_is_object(object) && qs_index(object) < QS_MAX_CHECKED_OBJECTS)
            mask |= QS_BIT(qs_index(object));
    return mask;
}

static uint32_t find_reached(qs_thread *thread, qs_id id, qs_id commons_id)
{
    const qs_kind kind = qs_kind_of(thread->interner, id);
    if (kind == QS_QUEUE) {
        uint32_t mask = 0;
        for (size_t at = 0; at < qs_length(thread->interner, id); at++)
            mask |= qs_objects_reached(thread, qs_words(thread->interner, id)[at], commons_id);
        return mask;
    }
    qs_commons commons = qs_unpack_commons(thread, commons_id);
    qs_host host = decoder(thread, &thread->pool);
    host.commons = &commons;
    qs_set objects = {0};
    if (kind == QS_ENVELOPE) {
        const void *message = qs_unpack_envelope(thread, id).message;
        const qs_record shape = qs_message_shape(host.model->protocol, message);
        qs_add_claims(&host, &shape, message, &objects);
    } else {
        qs_add_claims(&host, qs_record_of(host.model->protocol, qs_process_in(thread, id)),
                      qs_unpack_process(thread, id).state, &objects);
    }
    return qs_object_mask(&objects);
}

uint32_t qs_objects_reached(qs_thread *thread, qs_id id, qs_id commons)
{
    if (!id)
        return 0;
    qs_cache *cache = thread->space->reached_objects;
    /* A set of objects can have every bit, so the cache keeps it in a record. */
    qs_id known = qs_recall(cache, qs_pair(id, commons), 0);
    if (known == QS_UNKNOWN) {
        const uint32_t objects = find_reached(thread, id, commons);
        known = qs_remember(cache, qs_pair(id, commons), 0, qs_intern(thread, QS_WORDS, &objects, 1));
    }
    return *qs_words(thread->interner, known);
}
