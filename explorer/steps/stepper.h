/* The cache of local steps. The rules run once for each situation, and all threads share the effects. A
 * situation is tested when it is first met. */
#ifndef QS_EXPLORER_STEPS_STEPPER_H
#define QS_EXPLORER_STEPS_STEPPER_H

#include "explorer/steps/effects.h"
#include "explorer/steps/rigour.h"

typedef struct qs_step_cache {
    qs_cache *effects;
    qs_rigour rigour;
    bool is_housekeeping[QS_MAX_RULES + QS_COMMON_RULES];
} qs_step_cache;

/* One thread's use of the cache. */
typedef struct qs_stepper {
    qs_thread *thread;
    const qs_step_cache *cache;
    qs_buffer moves; /* of qs_move_at; see explorer/steps/moves.h */
    /* Of qs_situation_ids: those that this thread has met first and tested. A higher layer tests them
     * further, and removes them. */
    qs_buffer new_situations;
    bool lacks_shared; /* some moves were not listed, since the vector had no shared state */
    uint64_t situations, tested_situations;
} qs_stepper;

void qs_step_cache_init(qs_step_cache *cache, qs_thread *thread, qs_rigour rigour);
void qs_stepper_free(qs_stepper *stepper);

/* The id of a record: what the rules read, and then the effects. */
qs_id qs_learn_situation(qs_stepper *stepper, qs_situation_ids ids);

/* One id that stands for the commons and the shared state together. */
static inline qs_id qs_with_shared(qs_thread *thread, qs_id commons, qs_id shared)
{
    return qs_intern(thread, QS_WORDS, (const uint32_t[]){commons, shared}, 2);
}

static inline qs_effects qs_effects_in(qs_stepper *stepper, qs_situation_ids ids)
{
    const qs_interner *interner = stepper->thread->interner;
    const uint64_t key = qs_pair(ids.state, ids.envelope + ids.occasion);
    const qs_id context = ids.shared ? qs_with_shared(stepper->thread, ids.commons, ids.shared) : ids.commons;
    qs_id record = qs_recall(stepper->cache->effects, key, context);
    if (record == QS_UNKNOWN)
        record = qs_remember(stepper->cache->effects, key, context, qs_learn_situation(stepper, ids));
    const uint32_t *words = qs_words(interner, record);
    return (qs_effects){words + 1, words + qs_length(interner, record)};
}

/* What qs_each_firing returned, for effects that have not yet been gone through. */
static inline unsigned qs_reads_of(qs_effects effects)
{
    return effects.next[-1];
}

#endif
