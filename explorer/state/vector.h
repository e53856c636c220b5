/* A state as a vector of ids, and the way from that to a key and back. */
#ifndef QS_EXPLORER_STATE_VECTOR_H
#define QS_EXPLORER_STATE_VECTOR_H

#include "explorer/state/key.h"
#include "explorer/state/queues.h"

typedef struct qs_vector {
    qs_id at[QS_MAX_SLOTS];
} qs_vector;

static inline bool qs_same_vector(const qs_layout *layout, const qs_vector *left, const qs_vector *right)
{
    qs_id difference = 0;
    for (unsigned slot = 0; slot < layout->slots; slot++)
        difference |= left->at[slot] ^ right->at[slot];
    return difference == 0;
}

/* These two take a split queue as it is stored, in two slots. */
static inline void qs_unpack_part(const qs_thread *thread, unsigned part, uint32_t number, qs_vector *vector)
{
    const qs_span span = thread->layout->spans[part];
    const qs_id *ids = qs_words(thread->interner, thread->interner->parts[part][number]);
    for (unsigned slot = span.first; slot < span.end; slot++)
        vector->at[slot] = *ids++;
}

static inline uint32_t qs_pack_part(qs_thread *thread, unsigned part, const qs_vector *vector)
{
    const qs_span span = thread->layout->spans[part];
    return qs_part_number(thread->interner, qs_intern(thread, QS_FIRST_PART + part, vector->at + span.first,
                                                      span.end - span.first));
}

static inline qs_id qs_commons_of(const qs_thread *thread, qs_key key)
{
    return qs_words(thread->interner,
                    thread->interner->parts[0][qs_parts_of(thread, key).number[0]])[QS_COMMONS_SLOT];
}

/* It leaves a split queue in its two slots. */
void qs_unpack_parts(const qs_thread *thread, qs_key key, qs_vector *vector);
void qs_unpack_key(qs_thread *thread, qs_key key, qs_vector *vector);
qs_key qs_pack_key(qs_thread *thread, const qs_vector *vector);

/* A hash of a state's content, the same in every thread, rank and run. */
uint64_t qs_state_fingerprint(const qs_thread *thread, qs_key key);
/* Likewise, but a split queue must be in its two slots. */
uint64_t qs_vector_fingerprint(const qs_thread *thread, const qs_vector *vector);

#endif
