/* The four deliveries. Each process has one inbox, and a delivery is the order in which that is kept: so a
 * sequence stands, canonically, for a mailbox, for a family of channels or for a multiset. */
#ifndef QS_MODEL_DELIVERY_H
#define QS_MODEL_DELIVERY_H

#include "model/protocol.h"

typedef enum qs_order {
    QS_BY_ARRIVAL, /* one mailbox */
    QS_BY_SENDER,  /* one channel after another, each by arrival */
    QS_BY_CONTENT, /* a multiset, sorted */
} qs_order;

static inline qs_order qs_order_of(qs_delivery delivery)
{
    return delivery == QS_FIFO ? QS_BY_SENDER : delivery == QS_UNORDERED ? QS_BY_CONTENT : QS_BY_ARRIVAL;
}

static inline bool qs_uses_outbox(qs_delivery delivery)
{
    return delivery == QS_CAUSAL;
}

/* Whether the receiver may take the message at this position. `starts_channel`: its sender differs from
 * that of the message before it. */
static inline bool qs_may_take(qs_order order, size_t position, bool starts_channel)
{
    return position == 0 || order == QS_BY_CONTENT || (order == QS_BY_SENDER && starts_channel);
}

/* Whether a waiting message keeps its receiver's queue from looking empty. */
static inline bool qs_is_noticed(qs_order order, qs_ref from, qs_ref to)
{
    return order == QS_BY_ARRIVAL || (order == QS_BY_SENDER && from == to);
}

#endif
