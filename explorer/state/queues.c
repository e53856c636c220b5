#include "explorer/state/queues.h"

static bool goes_before(const qs_thread *thread, qs_id arriving, qs_id waiting, qs_order order)
{
    if (order == QS_BY_ARRIVAL)
        return false;
    if (order == QS_BY_SENDER)
        return qs_channel_in(qs_summary(thread, arriving)) < qs_channel_in(qs_summary(thread, waiting));
    const uint64_t left = qs_fingerprint(thread->interner, arriving);
    const uint64_t right = qs_fingerprint(thread->interner, waiting);
    return left != right ? left < right : arriving < waiting;
}

static void arrive(const qs_thread *thread, qs_id *envelopes, size_t waiting, qs_id envelope, qs_order order)
{
    for (; waiting > 0 && goes_before(thread, envelope, envelopes[waiting - 1], order); waiting--)
        envelopes[waiting] = envelopes[waiting - 1];
    envelopes[waiting] = envelope;
}

qs_id qs_queue_from(qs_thread *thread, qs_id *envelopes, size_t count, qs_order order)
{
    for (size_t at = 1; at < count && order != QS_BY_ARRIVAL; at++)
        arrive(thread, envelopes, at, envelopes[at], order);
    return count ? qs_intern(thread, QS_QUEUE, envelopes, count) : 0;
}

enum { ARRIVAL, REMOVAL };

qs_id qs_queue_with(qs_thread *thread, qs_id queue, qs_id envelope)
{
    qs_cache *cache = thread->space->queue_edits;
    const qs_id known = qs_recall(cache, qs_pair(queue, envelope), ARRIVAL);
    if (known != QS_UNKNOWN)
        return known;
    const size_t count = qs_length(thread->interner, queue);
    qs_id room[QS_SHORT_QUEUE], *envelopes = qs_queue_room(thread, room, count + 1);
    for (size_t at = 0; at < count; at++)
        envelopes[at] = qs_words(thread->interner, queue)[at];
    arrive(thread, envelopes, count, envelope, thread->layout->order);
    return qs_remember(cache, qs_pair(queue, envelope), ARRIVAL,
                       qs_intern(thread, QS_QUEUE, envelopes, count + 1));
}

qs_id qs_queue_without(qs_thread *thread, qs_id queue, size_t position)
{
    const size_t count = qs_length(thread->interner, queue) - 1;
    if (count == 0)
        return 0;
    qs_cache *cache = thread->space->queue_edits;
    const uint64_t key = qs_pair(queue, (qs_id)position);
    const qs_id known = qs_recall(cache, key, REMOVAL);
    if (known != QS_UNKNOWN)
        return known;
    qs_id room[QS_SHORT_QUEUE], *envelopes = qs_queue_room(thread, room, count);
    for (size_t at = 0; at < count; at++)
        envelopes[at] = qs_words(thread->interner, queue)[at + (at >= position)];
    return qs_remember(cache, key, REMOVAL, qs_intern(thread, QS_QUEUE, envelopes, count));
}
