/* Queues as ids. A multiset is kept in the order of its messages' fingerprints. */
#ifndef QS_EXPLORER_STATE_QUEUES_H
#define QS_EXPLORER_STATE_QUEUES_H

#include "explorer/state/leaves.h"

qs_id qs_queue_with(qs_thread *thread, qs_id queue, qs_id envelope);
qs_id qs_queue_without(qs_thread *thread, qs_id queue, size_t position);
/* The queue at which the envelopes arrive one after another. It sorts them in place. */
qs_id qs_queue_from(qs_thread *thread, qs_id *envelopes, size_t count, qs_order order);

/* Whether the envelope at this position has another sender than the one before it. */
static inline bool qs_starts_channel(const qs_thread *thread, const qs_id *envelopes, size_t at)
{
    return at > 0 && qs_channel_in(qs_summary(thread, envelopes[at - 1])) !=
                         qs_channel_in(qs_summary(thread, envelopes[at]));
}

/* The slot of the queue at which an envelope arrives. */
static inline unsigned qs_destination_of(const qs_thread *thread, qs_id envelope)
{
    const qs_layout *layout = thread->layout;
    const uint32_t summary = qs_summary(thread, envelope);
    return layout->channel && qs_channel_in(summary) < layout->actors
               ? qs_slot_of(layout, qs_channel_in(summary)) + layout->channel
               : qs_slot_of(layout, qs_position_in(summary)) + QS_INBOX;
}

/* Room for a queue's ids: on the caller's stack if they are few, and otherwise in the pool. */
enum { QS_SHORT_QUEUE = 64 };

static inline qs_id *qs_queue_room(qs_thread *thread, qs_id *short_room, size_t count)
{
    return count <= QS_SHORT_QUEUE ? short_room : qs_pool_take(&thread->pool, count * sizeof(qs_id));
}

#endif
