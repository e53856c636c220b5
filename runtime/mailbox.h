/* A lock-free mailbox for many senders and one holder. It is one word: a stack of nodes, newest first, or
 *   NULL         empty, and someone holds the actor;
 *   QS_RT_IDLE   empty, and the next sender becomes the holder;
 *   QS_RT_BURIED the actor has been collected.
 * A post takes effect in one step, so the order of a mailbox respects causality. Nodes are only ever removed
 * all at once, so there is no ABA problem. */
#ifndef QS_RUNTIME_MAILBOX_H
#define QS_RUNTIME_MAILBOX_H

#include "runtime/actor.h"

/* NOLINTBEGIN(performance-no-int-to-ptr): no node lies at these addresses. */
static qs_rt_node *const QS_RT_IDLE = (qs_rt_node *)1, *const QS_RT_BURIED = (qs_rt_node *)2;
/* NOLINTEND(performance-no-int-to-ptr) */

typedef enum qs_rt_posting { QS_RT_POSTED, QS_RT_WOKEN, QS_RT_TOO_LATE } qs_rt_posting;

/* After QS_RT_WOKEN the caller holds the actor. After QS_RT_POSTED the actor may be gone at any time. */
static inline qs_rt_posting qs_rt_mailbox_post(qs_rt_actor *actor, qs_rt_node *node)
{
    qs_rt_node *top = atomic_load_explicit(&actor->mailbox, memory_order_relaxed);
    for (;;) {
        if (top == QS_RT_BURIED)
            return QS_RT_TOO_LATE;
        const bool wakes = top == QS_RT_IDLE;
        node->next = wakes ? NULL : top;
        /* Release publishes the node. Acquire takes over what the last holder wrote. */
        if (!atomic_compare_exchange_weak_explicit(&actor->mailbox, &top, wakes ? NULL : node,
                                                   memory_order_acq_rel, memory_order_relaxed))
            continue;
        if (wakes)
            actor->taken = node;
        return wakes ? QS_RT_WOKEN : QS_RT_POSTED;
    }
}

/* Relaxed is enough: a post that happened before this call is seen, and the holder reads nothing through it.
 */
static inline qs_rt_node *qs_rt_mailbox_peek(const qs_rt_actor *actor)
{
    return atomic_load_explicit(&actor->mailbox, memory_order_relaxed);
}

/* Moves the mail to `taken`, which is empty, and returns how many messages there were. */
static inline size_t qs_rt_mailbox_take(qs_rt_actor *actor)
{
    qs_rt_node *node = qs_rt_mailbox_peek(actor);
    /* Acquire: every post is a read-modify-write, so this sees the nodes of all of them. */
    while (node && node != QS_RT_BURIED &&
           !atomic_compare_exchange_weak_explicit(&actor->mailbox, &node, NULL, memory_order_acquire,
                                                  memory_order_relaxed))
        continue;
    size_t count = 0;
    qs_rt_node *oldest = NULL;
    for (qs_rt_node *older; node && node != QS_RT_BURIED; node = older) {
        older = node->next;
        node->next = oldest;
        oldest = node;
        count += node->tag == QS_RT_BURST ? node->size : 1;
    }
    actor->taken = oldest;
    return count;
}

/* Lets go of an actor that has no mail. Returns NULL if that worked, and otherwise what is in the way. */
static inline qs_rt_node *qs_rt_mailbox_let_go(qs_rt_actor *actor)
{
    qs_rt_node *top = NULL;
    /* Release is for the next holder. Acquire is for whoever buried the actor. */
    atomic_compare_exchange_strong_explicit(&actor->mailbox, &top, QS_RT_IDLE, memory_order_acq_rel,
                                            memory_order_acquire);
    return top;
}

/* Takes hold of an idle actor. */
static inline bool qs_rt_mailbox_claim(qs_rt_actor *actor)
{
    qs_rt_node *top = QS_RT_IDLE;
    return atomic_compare_exchange_strong_explicit(&actor->mailbox, &top, NULL, memory_order_acquire,
                                                   memory_order_relaxed);
}

/* Returns what was there. After QS_RT_IDLE the caller frees the actor; after NULL, its holder will. */
static inline qs_rt_node *qs_rt_mailbox_bury(qs_rt_actor *actor)
{
    return atomic_exchange_explicit(&actor->mailbox, QS_RT_BURIED, memory_order_acq_rel);
}

#endif
