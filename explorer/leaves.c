#include "explorer/leaves.h"
#include "model/codec.h"
#include "model/value.h"

qs_id qs_pack_process(qs_worker *worker, qs_ref self, const qs_process *process)
{
    qs_encode_process(&worker->bytes, qs_record_of(worker->space->model->protocol, self), process);
    return qs_intern_bytes(worker, QS_PROCESS_STATE,
                           qs_position_of(worker->space, self) | (process->collected ? QS_IS_COLLECTED : 0U) |
                               (process->crashed ? QS_IS_CRASHED : 0U));
}

static qs_ref channel_of(const qs_space *space, const qs_envelope *envelope)
{
    if (space->order == QS_BY_SENDER)
        return envelope->from;
    const qs_ref sender = space->channel && envelope->to == QS_SERVICE
                              ? space->model->spec->reducible->service_channel(envelope->message)
                              : QS_NONE;
    return qs_is_actor(sender) && qs_index(sender) < space->actors ? sender : QS_SERVICE;
}

qs_id qs_pack_envelope(qs_worker *worker, qs_envelope envelope)
{
    const qs_space *space = worker->space;
    if (space->order != QS_BY_SENDER)
        envelope.from = QS_NONE;
    const uint32_t summary = qs_position_of(space, envelope.to) |
                             (uint32_t)qs_message_kind_of(envelope.message) << 8 |
                             qs_position_of(space, channel_of(space, &envelope)) << 16;
    qs_encode_envelope(&worker->bytes, space->model->protocol, &envelope);
    return qs_intern_bytes(worker, QS_ENVELOPE, summary);
}

qs_id qs_pack_commons(qs_worker *worker, const qs_commons *commons)
{
    if (qs_size(&commons->objects) > QS_MAX_CHECKED_OBJECTS)
        qs_must(worker, QS_FAIL(&worker->error, QS_PAST_LIMIT, "an exhaustive check takes up to %d objects",
                                QS_MAX_CHECKED_OBJECTS));
    qs_encode_commons(&worker->bytes, worker->space->model, commons);
    return qs_intern_bytes(worker, QS_COMMONS,
                           (uint32_t)commons->actor_count | (commons->lost ? QS_HAS_LOST : 0U) |
                               (commons->crashed ? QS_HAS_CRASHED : 0U));
}

static qs_cursor bytes_of(const qs_worker *worker, qs_id leaf)
{
    return (qs_cursor)(qs_words(worker->interner, leaf) + 1);
}

static qs_host decoder(qs_worker *worker)
{
    return (qs_host){.pool = &worker->pool, .model = worker->space->model};
}

qs_process qs_unpack_process(qs_worker *worker, qs_id id)
{
    qs_host host = decoder(worker);
    qs_cursor cursor = bytes_of(worker, id);
    return qs_decode_process(&host, &cursor, qs_record_of(host.model->protocol, qs_process_in(worker, id)));
}

qs_envelope qs_unpack_envelope(qs_worker *worker, qs_id id)
{
    qs_host host = decoder(worker);
    qs_cursor cursor = bytes_of(worker, id);
    return qs_decode_envelope(&host, &cursor);
}

qs_commons qs_unpack_commons(qs_worker *worker, qs_id id)
{
    qs_host host = decoder(worker);
    qs_cursor cursor = bytes_of(worker, id);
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

static uint32_t find_claims(qs_worker *worker, qs_id id, qs_id commons_id)
{
    const qs_kind kind = qs_kind_of(worker->interner, id);
    if (kind == QS_QUEUE) {
        uint32_t mask = 0;
        for (size_t at = 0; at < qs_length(worker->interner, id); at++)
            mask |= qs_claims_of(worker, qs_words(worker->interner, id)[at], commons_id);
        return mask;
    }
    qs_commons commons = qs_unpack_commons(worker, commons_id);
    qs_host host = decoder(worker);
    host.commons = &commons;
    qs_set objects = {0};
    if (kind == QS_ENVELOPE) {
        const void *message = qs_unpack_envelope(worker, id).message;
        const qs_record shape = qs_message_shape(host.model->protocol, message);
        qs_add_claims(&host, &shape, message, &objects);
    } else {
        qs_add_claims(&host, qs_record_of(host.model->protocol, qs_process_in(worker, id)),
                      qs_unpack_process(worker, id).state, &objects);
    }
    return qs_object_mask(&objects);
}

uint32_t qs_claims_of(qs_worker *worker, qs_id id, qs_id commons)
{
    if (!id)
        return 0;
    const qs_key key = qs_pair(id, commons);
    qs_memo *memo = qs_memo_for(worker, key, QS_MEMO_CLAIMS);
    return qs_memo_answers(memo, key, QS_MEMO_CLAIMS)
               ? memo->value
               : qs_remember(memo, key, QS_MEMO_CLAIMS, find_claims(worker, id, commons));
}
