/* Queues as ids. A multiset is kept in the order of its messages' fingerprints. */
#ifndef QS_EXPLORER_QUEUES_H
#define QS_EXPLORER_QUEUES_H

#include "explorer/leaves.h"

qs_id qs_queue_with(qs_worker *worker, qs_id queue, qs_id envelope);
qs_id qs_queue_without(qs_worker *worker, qs_id queue, size_t position);
/* The queue at which the envelopes arrive one after another. It sorts them in place. */
qs_id qs_queue_from(qs_worker *worker, qs_id *envelopes, size_t count, qs_order order);

/* Whether the envelope at this position has another sender than the one before it. */
static inline bool qs_starts_channel(const qs_worker *worker, const qs_id *envelopes, size_t at)
{
    return at > 0 && qs_channel_in(qs_summary(worker, envelopes[at - 1])) !=
                         qs_channel_in(qs_summary(worker, envelopes[at]));
}

/* The slot of the queue at which an envelope arrives. */
static inline unsigned qs_destination_of(const qs_worker *worker, qs_id envelope)
{
    const qs_space *space = worker->space;
    const uint32_t summary = qs_summary(worker, envelope);
    return space->channel && qs_channel_in(summary) < space->actors
               ? qs_slot_of(space, qs_channel_in(summary)) + space->channel
               : qs_slot_of(space, qs_position_in(summary)) + QS_INBOX;
}

/* Room for a queue's ids: on the caller's stack if they are few, and otherwise in the pool. */
enum { QS_SHORT_QUEUE = 64 };

static inline qs_id *qs_queue_room(qs_worker *worker, qs_id *short_room, size_t count)
{
    return count <= QS_SHORT_QUEUE ? short_room : qs_pool_take(&worker->pool, count * sizeof(qs_id));
}

#endif
