/* A burst of small messages to one actor travels in packs. While its sender fills one, any other thread may
 * forward a copy of what is in it, so that no value waits for a behaviour to end. */
#ifndef QS_RUNTIME_SCHEDULING_PACKS_H
#define QS_RUNTIME_SCHEDULING_PACKS_H

#include "runtime/scheduling/post.h"

enum { QS_RT_PACK_BYTES = 2 * QS_RT_LARGEST_FINE };

/* The node is for `host->burst_to`, and has no values yet. */
void qs_rt_open_burst(qs_rt_context *host, qs_rt_node *node);

/* The sender has written this many words. Release lets a forwarder read them. */
static inline void qs_rt_extend_burst(qs_rt_context *host, uint32_t size)
{
    atomic_store_explicit(&host->open_pack.size, size, memory_order_release);
}

static inline uint32_t qs_rt_burst_size(const qs_rt_context *host)
{
    return atomic_load_explicit(&host->open_pack.size, memory_order_relaxed);
}

void qs_rt_deliver_burst(qs_rt_context *host);

/* Comes before any other post, so that nothing overtakes the pack. */
static inline void qs_rt_end_burst(qs_rt_context *host)
{
    if (QS_RT_UNLIKELY(host->burst))
        qs_rt_deliver_burst(host);
    host->burst_to = NULL;
}

/* A hint: the pack that the sender is filling has values that have not been forwarded. */
bool qs_rt_has_unsent_values(const qs_rt_context *sender);
void qs_rt_forward_burst(qs_rt_context *host, qs_rt_context *sender);

#endif
