#include "explorer/queues.h"

static bool goes_before(const qs_worker *worker, qs_id arriving, qs_id waiting, qs_order order)
{
    if (order == QS_BY_ARRIVAL)
        return false;
    if (order == QS_BY_SENDER)
        return qs_channel_in(qs_summary(worker, arriving)) < qs_channel_in(qs_summary(worker, waiting));
    const uint64_t left = qs_fingerprint(worker->interner, arriving);
    const uint64_t right = qs_fingerprint(worker->interner, waiting);
    return left != right ? left < right : arriving < waiting;
}

static void arrive(const qs_worker *worker, qs_id *envelopes, size_t waiting, qs_id envelope, qs_order order)
{
    for (; waiting > 0 && goes_before(worker, envelope, envelopes[waiting - 1], order); waiting--)
        envelopes[waiting] = envelopes[waiting - 1];
    envelopes[waiting] = envelope;
}

qs_id qs_queue_from(qs_worker *worker, qs_id *envelopes, size_t count, qs_order order)
{
    for (size_t at = 1; at < count && order != QS_BY_ARRIVAL; at++)
        arrive(worker, envelopes, at, envelopes[at], order);
    return count ? qs_intern(worker, QS_QUEUE, envelopes, count) : 0;
}

qs_id qs_queue_with(qs_worker *worker, qs_id queue, qs_id envelope)
{
    const qs_key key = qs_pair(queue, envelope);
    const uint32_t tag = QS_MEMO_PUSH;
    qs_memo *memo = qs_memo_for(worker, key, tag);
    if (qs_memo_answers(memo, key, tag))
        return memo->value;
    const size_t count = qs_length(worker->interner, queue);
    qs_id room[QS_SHORT_QUEUE], *envelopes = qs_queue_room(worker, room, count + 1);
    for (size_t at = 0; at < count; at++)
        envelopes[at] = qs_words(worker->interner, queue)[at];
    arrive(worker, envelopes, count, envelope, worker->space->order);
    return qs_remember(memo, key, tag, qs_intern(worker, QS_QUEUE, envelopes, count + 1));
}

qs_id qs_queue_without(qs_worker *worker, qs_id queue, size_t position)
{
    const size_t count = qs_length(worker->interner, queue) - 1;
    if (count == 0)
        return 0;
    const qs_key key = qs_pair(queue, (qs_id)position);
    qs_memo *memo = qs_memo_for(worker, key, QS_MEMO_REMOVE);
    if (qs_memo_answers(memo, key, QS_MEMO_REMOVE))
        return memo->value;
    qs_id room[QS_SHORT_QUEUE], *envelopes = qs_queue_room(worker, room, count);
    for (size_t at = 0; at < count; at++)
        envelopes[at] = qs_words(worker->interner, queue)[at + (at >= position)];
    return qs_remember(memo, key, QS_MEMO_REMOVE, qs_intern(worker, QS_QUEUE, envelopes, count));
}
