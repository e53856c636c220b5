/* 1. `open_pack.node` is NULL, the pack, or FORWARDING, which is a lock that a forwarder holds.
 * 2. While a pack is open its sender changes neither its header nor `burst_to`, and only adds values.
 * 3. A forwarder posts before it unlocks, and the sender closes the pack before its next post or the end of
 * its behaviour. So the values stay in order, and the sender still holds their receiver. */
#include "runtime/scheduling/packs.h"

#include <sched.h>
#include <string.h>

/* NOLINTNEXTLINE(performance-no-int-to-ptr): no node lies at this address. */
static qs_rt_node *const FORWARDING = (qs_rt_node *)1;
enum { LOAD_OF_A_PACK = 8 };

void qs_rt_open_burst(qs_rt_context *host, qs_rt_node *node)
{
    host->burst = node;
    host->burst_load = LOAD_OF_A_PACK;
    atomic_store_explicit(&host->open_pack.size, 0, memory_order_relaxed);
    atomic_store_explicit(&host->open_pack.forwarded, 0, memory_order_relaxed);
    /* It is seq_cst because it publishes work. */
    atomic_store(&host->open_pack.node, node);
    qs_rt_announce_next(&host->runtime->parking);
}

void qs_rt_deliver_burst(qs_rt_context *host)
{
    qs_rt_node *burst = host->burst;
    /* Acquire: a forwarder has finished reading the pack, and has posted. */
    for (qs_rt_node *expected = burst; !atomic_compare_exchange_strong_explicit(
             &host->open_pack.node, &expected, NULL, memory_order_acquire, memory_order_relaxed);
         expected = burst)
        sched_yield();
    host->burst = NULL;
    burst->size = qs_rt_burst_size(host);
    burst->burst_taken = atomic_load_explicit(&host->open_pack.forwarded, memory_order_relaxed);
    if (burst->burst_taken == burst->size)
        qs_rt_give(host, burst, burst->bytes);
    else if (host->collector->is_checked)
        qs_rt_deliver_checked(host, host->burst_to, burst, host->burst_load);
    else
        qs_rt_deliver(host, host->burst_to, burst, host->burst_load);
}

bool qs_rt_has_unsent_values(const qs_rt_context *sender)
{
    return atomic_load_explicit(&sender->open_pack.node, memory_order_relaxed) &&
           qs_rt_burst_size(sender) >
               atomic_load_explicit(&sender->open_pack.forwarded, memory_order_relaxed);
}

void qs_rt_forward_burst(qs_rt_context *host, qs_rt_context *sender)
{
    qs_rt_open_pack *open = &sender->open_pack;
    /* Nothing that could fail comes under the lock. */
    qs_rt_node *copy = qs_rt_take(host, QS_RT_PACK_BYTES);
    qs_rt_node *pack = atomic_load_explicit(&open->node, memory_order_relaxed);
    if (!pack || pack == FORWARDING ||
        !atomic_compare_exchange_strong_explicit(&open->node, &pack, FORWARDING, memory_order_acquire,
                                                 memory_order_relaxed)) {
        qs_rt_give(host, copy, QS_RT_PACK_BYTES);
        return;
    }
    const uint32_t first = atomic_load_explicit(&open->forwarded, memory_order_relaxed),
                   size = atomic_load_explicit(&open->size, memory_order_acquire);
    qs_rt_actor *to = sender->burst_to;
    qs_rt_posting posting = QS_RT_POSTED;
    if (first < size) {
        memcpy(copy, pack,
               sizeof *pack + (host->collector->is_checked ? sizeof(qs_rt_stamp) : 0) +
                   size * sizeof(int64_t));
        copy->burst_taken = first;
        copy->size = size;
        posting = qs_rt_mailbox_post(to, copy, LOAD_OF_A_PACK, true);
        atomic_store_explicit(&open->forwarded, size, memory_order_relaxed);
    }
    atomic_store_explicit(&open->node, pack, memory_order_release);
    if (first == size)
        qs_rt_give(host, copy, QS_RT_PACK_BYTES);
    qs_rt_act_on_posting(host, to, posting);
}
