/* A lock-free mailbox for many senders and one holder. It is one word, whose top 16 bits are the load, which
 * says roughly how much mail there is. The rest is a stack of nodes, newest first, or one of these:
 *
 * - NULL: it is empty, and someone holds the actor;
 * - QS_RT_IDLE: it is empty, and the next sender becomes the holder;
 * - QS_RT_BURIED: the actor has been collected.
 *
 * A post takes effect in one step, so the order of a mailbox respects causality. Nodes are only ever removed
 * all at once, so there is no ABA problem. */
#ifndef QS_RUNTIME_MAILBOX_H
#define QS_RUNTIME_MAILBOX_H

#include "runtime/core/actor.h"

/* NOLINTBEGIN(performance-no-int-to-ptr): no node lies at these addresses. */
static qs_rt_node *const QS_RT_IDLE = (qs_rt_node *)1, *const QS_RT_BURIED = (qs_rt_node *)2;

enum { QS_RT_LOAD_SHIFT = 48, QS_RT_FULL_LOAD = 4096, QS_RT_BYTES_A_LOAD = 1024 };

static inline qs_rt_node *qs_rt_top_of(uintptr_t word)
{
    return (qs_rt_node *)(word & (((uintptr_t)1 << QS_RT_LOAD_SHIFT) - 1));
}
/* NOLINTEND(performance-no-int-to-ptr) */

/* The load of a message that keeps this much memory in use. */
static inline size_t qs_rt_load_of(size_t bytes)
{
    return bytes / QS_RT_BYTES_A_LOAD < QS_RT_FULL_LOAD ? 1 + bytes / QS_RT_BYTES_A_LOAD : QS_RT_FULL_LOAD;
}

typedef enum qs_rt_posting { QS_RT_POSTED, QS_RT_WOKEN, QS_RT_OVERLOADED, QS_RT_TOO_LATE } qs_rt_posting;

/* After QS_RT_WOKEN the caller holds the actor. Otherwise the actor may be gone at any time. A waker that
 * `is_a_worker`, one of the run's own threads, hands the node over in `taken`, which saves the holder a step.
 */
static inline qs_rt_posting qs_rt_mailbox_post(qs_rt_actor *actor, qs_rt_node *node, size_t load,
                                               bool is_a_worker)
{
    uintptr_t word = atomic_load_explicit(&actor->mailbox, memory_order_relaxed);
    for (;;) {
        if (word == (uintptr_t)QS_RT_BURIED)
            return QS_RT_TOO_LATE;
        const bool wakes = word == (uintptr_t)QS_RT_IDLE, hands_over = wakes && is_a_worker;
        const uintptr_t before = word >> QS_RT_LOAD_SHIFT;
        const bool is_full = before >= QS_RT_FULL_LOAD;
        const uintptr_t pushed = (uintptr_t)node | (is_full ? before : before + load) << QS_RT_LOAD_SHIFT;
        node->next = wakes ? NULL : qs_rt_top_of(word);
        /* Release publishes the node. Acquire takes over what the last holder wrote. */
        if (!atomic_compare_exchange_weak_explicit(&actor->mailbox, &word, hands_over ? 0 : pushed,
                                                   memory_order_acq_rel, memory_order_relaxed))
            continue;
        if (hands_over)
            actor->taken = node;
        return wakes ? QS_RT_WOKEN : is_full ? QS_RT_OVERLOADED : QS_RT_POSTED;
    }
}

/* Relaxed is enough: a post that happened before this call is seen, and the holder reads nothing through it.
 */
static inline qs_rt_node *qs_rt_mailbox_peek(const qs_rt_actor *actor)
{
    return qs_rt_top_of(atomic_load_explicit(&actor->mailbox, memory_order_relaxed));
}

/* Moves the mail to `taken`, which is empty. Nodes of senders that wait come first, so that those can fill
 * the mailbox again meanwhile. False if there was no mail. */
static inline bool qs_rt_mailbox_take(qs_rt_actor *actor)
{
    uintptr_t word = atomic_load_explicit(&actor->mailbox, memory_order_relaxed);
    /* Acquire: every post is a read-modify-write, so this sees the nodes of all of them. */
    do {
        if (!word || word == (uintptr_t)QS_RT_BURIED)
            return false;
    } while (!atomic_compare_exchange_weak_explicit(&actor->mailbox, &word, 0, memory_order_acquire,
                                                    memory_order_relaxed));
    qs_rt_node *oldest = NULL, *waiting = NULL, *last_waiting = NULL;
    for (qs_rt_node *node = qs_rt_top_of(word), *older; node; node = older) {
        older = node->next;
        if (__builtin_expect(node->tag == QS_RT_RESUME, 0)) {
            last_waiting = waiting ? last_waiting : node;
            node->next = waiting;
            waiting = node;
        } else {
            node->next = oldest;
            oldest = node;
        }
    }
    if (waiting)
        last_waiting->next = oldest;
    actor->taken = waiting ? waiting : oldest;
    return true;
}

/* Lets go of an actor that has no mail. Returns NULL if that worked, and otherwise what is in the way. */
static inline qs_rt_node *qs_rt_mailbox_let_go(qs_rt_actor *actor)
{
    uintptr_t word = 0;
    /* Release is for the next holder. Acquire is for whoever buried the actor. */
    atomic_compare_exchange_strong_explicit(&actor->mailbox, &word, (uintptr_t)QS_RT_IDLE,
                                            memory_order_acq_rel, memory_order_acquire);
    return qs_rt_top_of(word);
}

/* Takes hold of an idle actor. */
static inline bool qs_rt_mailbox_claim(qs_rt_actor *actor)
{
    uintptr_t word = (uintptr_t)QS_RT_IDLE;
    return atomic_compare_exchange_strong_explicit(&actor->mailbox, &word, 0, memory_order_acquire,
                                                   memory_order_relaxed);
}

/* Returns what was there. After QS_RT_IDLE the caller frees the actor; after NULL, its holder will. */
static inline qs_rt_node *qs_rt_mailbox_bury(qs_rt_actor *actor)
{
    return qs_rt_top_of(
        atomic_exchange_explicit(&actor->mailbox, (uintptr_t)QS_RT_BURIED, memory_order_acq_rel));
}

#endif
