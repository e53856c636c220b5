/* The three forms of a state: a world, a vector of ids, and a key. */
#ifndef QS_EXPLORER_VECTOR_H
#define QS_EXPLORER_VECTOR_H

#include "explorer/queues.h"

typedef struct qs_vector {
    qs_id at[QS_MAX_SLOTS];
} qs_vector;

static inline void qs_unpack_half(const qs_worker *worker, qs_id half, unsigned side, qs_vector *vector)
{
    const qs_span span = qs_span_of(worker->space, side);
    const qs_id *ids = qs_words(worker->interner, half);
    for (unsigned slot = span.first; slot < span.end; slot++)
        vector->at[slot] = *ids++;
}

static inline qs_id qs_pack_half(qs_worker *worker, const qs_vector *vector, unsigned side)
{
    const qs_span span = qs_span_of(worker->space, side);
    return qs_intern(worker, QS_HALF, vector->at + span.first, span.end - span.first);
}

static inline void qs_unpack_key(const qs_worker *worker, qs_key key, qs_vector *vector)
{
    qs_unpack_half(worker, qs_half_of(key, 0), 0, vector);
    qs_unpack_half(worker, qs_half_of(key, 1), 1, vector);
}

static inline qs_key qs_pack_key(qs_worker *worker, const qs_vector *vector)
{
    const qs_id first = qs_pack_half(worker, vector, 0);
    return qs_pair(first, qs_pack_half(worker, vector, 1));
}

void qs_pack_world(qs_worker *worker, const qs_world *world, qs_vector *vector);
/* A world to read, not to step or free. It lasts until the worker's pool is reset. */
const qs_world *qs_unpack_world(qs_worker *worker, qs_key key);

/* A hash of a state's content, the same in every thread, rank and run. */
uint64_t qs_state_fingerprint(const qs_worker *worker, qs_key key);

#endif
