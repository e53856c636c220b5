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
    uint32_t rule, witnesses;
    uint32_t unshared; /* QS_BIT of each object to which nobody else may have a claim */
    uint32_t edit_count;
    qs_edit edits[];
} qs_effect;

typedef enum qs_occasion {
    QS_BY_RULE,
    QS_BY_RULE_ON_EMPTY,
    QS_BY_FLUSH,
    QS_BY_LOSE,
    QS_BY_CRASH
} qs_occasion;

/* The effects lie one after another, from `next` up to `end`. */
typedef struct qs_effects {
    const uint32_t *next, *end;
} qs_effects;

/* `envelope` is the message taken, moved or lost, or 0. Taking it from its queue is not among the edits. */
qs_effects qs_effects_of(qs_worker *worker, qs_occasion occasion, qs_id state, qs_id commons, qs_id envelope);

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
