/* A thread's runnable actors. Only its thread adds to the ring, and any thread may take from it. Whatever
 * publishes work is seq_cst, for the sake of the argument in runtime/scheduling/parking.c. */
#ifndef QS_RUNTIME_RUN_QUEUE_H
#define QS_RUNTIME_RUN_QUEUE_H

#include "runtime/core/actor.h"

enum { QS_RT_RING = 256 };

typedef struct qs_rt_run_queue {
    /* The actor that this thread woke last, whose message is still in its cache. */
    _Alignas(QS_RT_CACHE_LINE) _Atomic(qs_rt_actor *) next;
    _Atomic uint32_t turns; /* lets a thief see whether this thread is getting on */
    _Alignas(QS_RT_CACHE_LINE) _Atomic uint32_t head;
    _Atomic uint32_t tail;
    _Atomic(qs_rt_actor *) ring[QS_RT_RING];
} qs_rt_run_queue;

/* False if the ring is full. */
static inline bool qs_rt_ring_push(qs_rt_run_queue *queue, qs_rt_actor *actor)
{
    const uint32_t tail = atomic_load_explicit(&queue->tail, memory_order_relaxed);
    /* Acquire: whoever moved the head has finished reading the slot. */
    if (tail - atomic_load_explicit(&queue->head, memory_order_acquire) == QS_RT_RING)
        return false;
    atomic_store_explicit(&queue->ring[tail % QS_RT_RING], actor, memory_order_relaxed);
    atomic_store(&queue->tail, tail + 1);
    return true;
}

/* Takes the oldest half, rounded up, but at most `most`. Returns how many. */
static inline uint32_t qs_rt_ring_take(qs_rt_run_queue *queue, qs_rt_actor **actors, uint32_t most)
{
    for (;;) {
        uint32_t head = atomic_load_explicit(&queue->head, memory_order_acquire);
        const uint32_t size = atomic_load_explicit(&queue->tail, memory_order_acquire) - head;
        const uint32_t count = size - size / 2 < most ? size - size / 2 : most;
        /* A slot may be overwritten meanwhile, but then the head has moved and the exchange fails. */
        for (uint32_t at = 0; at < count; at++)
            actors[at] = atomic_load_explicit(&queue->ring[(head + at) % QS_RT_RING], memory_order_relaxed);
        if (count == 0 || atomic_compare_exchange_weak_explicit(&queue->head, &head, head + count,
                                                                memory_order_release, memory_order_relaxed))
            return count;
    }
}

static inline bool qs_rt_ring_is_empty(const qs_rt_run_queue *queue)
{
    return atomic_load(&queue->head) == atomic_load(&queue->tail);
}

static inline qs_rt_actor *qs_rt_take_next(qs_rt_run_queue *queue)
{
    if (!atomic_load_explicit(&queue->next, memory_order_relaxed))
        return NULL;
    return atomic_exchange_explicit(&queue->next, NULL, memory_order_acquire);
}

#endif
