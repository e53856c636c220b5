/* A state as a sequence for a diagram. Each place in it is a level. Level 0 is the context: the commons and
 * the shared state, on which every rule may depend. Each other level is one process, with its queues. What a
 * state has at one level is a local state, and these are numbered from 1 as they are met. */
#ifndef QS_EXPLORER_SETS_LOCALS_H
#define QS_EXPLORER_SETS_LOCALS_H

#include "explorer/sets/diagram.h"
#include "explorer/state/vector.h"

enum { QS_MOST_LEVELS = 1 + QS_MAX_PROCESSES, QS_LEVEL_SLOTS = 3 };

typedef uint32_t qs_local;

typedef struct qs_sequence {
    qs_local at[QS_MOST_LEVELS];
} qs_sequence;

typedef struct qs_local_state {
    qs_id ids[QS_LEVEL_SLOTS]; /* of its level's slots */
    uint32_t level;
} qs_local_state;

typedef struct qs_level {
    unsigned position; /* of its process */
    unsigned slot_count, slots[QS_LEVEL_SLOTS];
} qs_level;

typedef struct qs_locals {
    qs_thread *thread;
    unsigned level_count;
    qs_level levels[QS_MOST_LEVELS];
    uint8_t level_of_slot[QS_MAX_SLOTS];
    qs_buffer states; /* of qs_local_state */
    qs_table numbers[QS_MOST_LEVELS];
} qs_locals;

/* The layout has whole queues, and no channels. */
void qs_locals_init(qs_locals *locals, qs_thread *thread);
void qs_locals_free(qs_locals *locals, qs_budget *budget);

qs_local qs_local_in(qs_locals *locals, unsigned level, const qs_vector *vector);
qs_sequence qs_sequence_of(qs_locals *locals, const qs_vector *vector);

static inline const qs_local_state *qs_local_state_of(const qs_locals *locals, qs_local local)
{
    return &QS_ITEM(&locals->states, qs_local_state, local);
}

/* Fills the slots of the local state's level. */
static inline void qs_put_local(const qs_locals *locals, qs_local local, qs_vector *vector)
{
    const qs_local_state *state = qs_local_state_of(locals, local);
    const qs_level *level = &locals->levels[state->level];
    for (unsigned at = 0; at < level->slot_count; at++)
        vector->at[level->slots[at]] = state->ids[at];
}

qs_vector qs_vector_of(const qs_locals *locals, const qs_sequence *state);

/* Makes an array that has one item for each local state long enough, with zeros, and returns that item. */
void *qs_extend_for_local(const qs_locals *locals, qs_buffer *array, size_t item_size, qs_local local);

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is a type. */
#define QS_OF_LOCAL(locals, array, type, local)                                                              \
    ((local) < (array)->count ? &QS_ITEM(array, type, local)                                                 \
                              : (type *)qs_extend_for_local(locals, array, sizeof(type), local))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
