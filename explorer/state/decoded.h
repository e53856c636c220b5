/* The leaves that one thread has lately decoded, kept so that worlds which are only read can share them. Such
 * a world costs a few lookups, where a world of its own costs decoding every leaf. */
#ifndef QS_EXPLORER_STATE_DECODED_H
#define QS_EXPLORER_STATE_DECODED_H

#include "explorer/state/key.h"
#include "explorer/state/leaves.h"

typedef struct qs_decoded_leaf {
    struct qs_decoded_leaf *older;
    qs_id id;
    union {
        qs_process process;
        qs_envelope envelope;
        qs_commons commons;
    };
} qs_decoded_leaf;

enum { QS_DECODED_BITS = 13 };

/* Starts as {0}, but for `is_trusted`. */
typedef struct qs_decoded {
    bool is_trusted; /* its readers are known not to write, so that is not tested */
    qs_pool pool;
    qs_decoded_leaf *newest;
    size_t count;
    qs_world world;  /* the latest that was made of these leaves */
    qs_key kept_key; /* the caller sets it to that world's state for as long as the world may be used again */
    qs_process actors[QS_MAX_PROCESSES];
    struct qs_decoded_place {
        qs_id id;
        const qs_decoded_leaf *leaf;
    } places[1 << QS_DECODED_BITS];
} qs_decoded;

const qs_decoded_leaf *qs_decode_leaf(qs_decoded *decoded, qs_thread *thread, qs_id id);

static inline struct qs_decoded_place *qs_decoded_place_of(qs_decoded *decoded, qs_id id)
{
    return &decoded->places[id * 0x9e3779b9U >> (32 - QS_DECODED_BITS)];
}

static inline const qs_decoded_leaf *qs_decoded_leaf_of(qs_decoded *decoded, qs_thread *thread, qs_id id)
{
    const struct qs_decoded_place *place = qs_decoded_place_of(decoded, id);
    return place->id == id ? place->leaf : qs_decode_leaf(decoded, thread, id);
}

/* Forgets the leaves. It gives up if one was changed, since later readers then saw a state that never was. */
void qs_forget_decoded(qs_decoded *decoded, qs_thread *thread);
/* The same, but only if they are many. */
void qs_limit_decoded(qs_decoded *decoded, qs_thread *thread);

#endif
