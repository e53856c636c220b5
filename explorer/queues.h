/* Queues as ids. A multiset is kept in the order of its messages' fingerprints. */
#ifndef QS_EXPLORER_QUEUES_H
#define QS_EXPLORER_QUEUES_H

#include "explorer/leaves.h"

qs_id qs_queue_with(qs_worker *worker, qs_id queue, qs_id envelope, qs_order order);
qs_id qs_queue_without(qs_worker *worker, qs_id queue, size_t position);
/* The queue at which the envelopes arrive one after another. It sorts them in place. */
qs_id qs_queue_from(qs_worker *worker, qs_id *envelopes, size_t count, qs_order order);

/* The order of the queue in this slot. */
static inline qs_order qs_order_in(const qs_space *space, unsigned slot)
{
    return slot == space->slots || (slot - 1) % space->stride == QS_OUTBOX
               ? QS_BY_ARRIVAL
               : space->orders[(slot - 1) / space->stride];
}

/* Room for a queue's ids: on the caller's stack if they are few, and otherwise in the pool. */
enum { QS_SHORT_QUEUE = 64 };

static inline qs_id *qs_queue_room(qs_worker *worker, qs_id *short_room, size_t count)
{
    return count <= QS_SHORT_QUEUE ? short_room : qs_pool_take(&worker->pool, count * sizeof(qs_id));
}

#endif
