/* The three forms of a state: a world, a vector of ids, and a key. */
#ifndef QS_EXPLORER_VECTOR_H
#define QS_EXPLORER_VECTOR_H

#include "explorer/key.h"
#include "explorer/queues.h"

typedef struct qs_vector {
    qs_id at[QS_MAX_SLOTS];
} qs_vector;

/* These two take a long queue as it is stored, in two slots. */
static inline void qs_unpack_part(const qs_worker *worker, unsigned part, uint32_t number, qs_vector *vector)
{
    const qs_span span = worker->space->spans[part];
    const qs_id *ids = qs_words(worker->interner, worker->interner->parts[part][number]);
    for (unsigned slot = span.first; slot < span.end; slot++)
        vector->at[slot] = *ids++;
}

static inline uint32_t qs_pack_part(qs_worker *worker, unsigned part, const qs_vector *vector)
{
    const qs_span span = worker->space->spans[part];
    return qs_part_number(worker->interner, qs_intern(worker, QS_FIRST_PART + part, vector->at + span.first,
                                                      span.end - span.first));
}

void qs_unpack_key(qs_worker *worker, qs_key key, qs_vector *vector);
qs_key qs_pack_key(qs_worker *worker, const qs_vector *vector);

void qs_pack_world(qs_worker *worker, const qs_world *world, qs_vector *vector);
/* A world to read, not to step or free. It lasts until the worker's pool is reset. */
const qs_world *qs_unpack_world(qs_worker *worker, qs_key key);
const qs_world *qs_world_in(qs_worker *worker, const qs_vector *vector);

/* A hash of a state's content, the same in every thread, rank and run. */
uint64_t qs_state_fingerprint(const qs_worker *worker, qs_key key);
/* Likewise, but a long queue must be in its two slots. */
uint64_t qs_vector_fingerprint(const qs_worker *worker, const qs_vector *vector);

#endif
