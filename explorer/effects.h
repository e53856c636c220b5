/* What a process can do, as edits to a vector. A rule sees only its process's state, the commons and one
 * message, so the rules run once for each such situation, and all threads share the answer. */
#ifndef QS_EXPLORER_EFFECTS_H
#define QS_EXPLORER_EFFECTS_H

#include "explorer/vector.h"

typedef enum qs_edit_kind {
    QS_EDIT_SET,    /* the slot becomes `id` */
    QS_EDIT_PUSH,   /* the envelope `id` arrives at the slot's queue */
    QS_EDIT_RETIRE, /* the slot's actor is collected by the process `by`; `id` is the commons */
} qs_edit_kind;

typedef struct qs_edit {
    uint32_t kind : 8, slot : 8, by : 16;
    qs_id id;
} qs_edit;

enum { QS_EDIT_WORDS = sizeof(qs_edit) / sizeof(uint32_t) };

typedef struct qs_effect {
    uint16_t rule;
    uint16_t is_silent; /* see explorer/defer.h */
    uint32_t witnesses;
    uint32_t unshared; /* QS_BIT of each object to which nobody else may have a claim */
    uint32_t edit_count;
    qs_edit edits[];
} qs_effect;

typedef enum qs_occasion {
    QS_BY_RULE,
    QS_BY_RULE_ON_EMPTY,
    QS_BY_FLUSH,
    QS_BY_LOSE,
    QS_BY_CRASH,
    QS_OCCASIONS /* fewer than the words between two envelopes, so an id plus one of these tells both */
} qs_occasion;

/* The effects lie one after another, from `next` up to `end`. */
typedef struct qs_effects {
    const uint32_t *next, *end;
} qs_effects;

/* The id of a record of effects. */
qs_id qs_shared_answer(qs_worker *worker, qs_occasion occasion, qs_id state, qs_id commons, qs_id envelope);

/* `envelope` is the message taken, moved or lost, or 0. Taking it from its queue is not among the edits. */
static inline qs_effects qs_effects_of(qs_worker *worker, qs_occasion occasion, qs_id state, qs_id commons,
                                       qs_id envelope)
{
    const qs_key key = qs_pair(state, envelope + occasion);
    qs_memo *memo = qs_memo_in(worker, worker->answers, key, commons);
    const qs_id answer =
        qs_memo_answers(memo, key, commons)
            ? memo->value
            : qs_remember(memo, key, commons, qs_shared_answer(worker, occasion, state, commons, envelope));
    const uint32_t *first = qs_words(worker->interner, answer);
    return (qs_effects){first, first + qs_length(worker->interner, answer)};
}

static inline const qs_effect *qs_next_effect(qs_effects *effects)
{
    if (effects->next == effects->end)
        return NULL;
    const qs_effect *effect = (const qs_effect *)effects->next;
    effects->next = (const uint32_t *)(effect->edits + effect->edit_count);
    return effect;
}

void qs_apply_edits(qs_worker *worker, qs_vector *vector, const qs_edit *edits, size_t count);

#endif
