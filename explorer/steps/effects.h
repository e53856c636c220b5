/* An effect is one step of a situation, told as edits to the slots of a vector. */
#ifndef QS_EXPLORER_STEPS_EFFECTS_H
#define QS_EXPLORER_STEPS_EFFECTS_H

#include "explorer/state/vector.h"
#include "explorer/steps/situation.h"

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

/* Taking the message from its queue is not among the edits. They are in order of their slots. */
typedef struct qs_effect {
    uint32_t rule, witnesses;
    /* The step is enabled only if others reach none of the first set of objects, and all of the second. */
    uint32_t unshared, shared;
    uint32_t edit_count;
    qs_edit edits[];
} qs_effect;

/* Effects that lie one after another, from `next` up to `end`. */
typedef struct qs_effects {
    const uint32_t *next, *end;
} qs_effects;

static inline const qs_effect *qs_next_effect(qs_effects *effects)
{
    if (effects->next == effects->end)
        return NULL;
    const qs_effect *effect = (const qs_effect *)effects->next;
    effects->next = (const uint32_t *)(effect->edits + effect->edit_count);
    return effect;
}

static inline bool qs_is_conditional(const qs_effect *effect)
{
    return effect->unshared | effect->shared;
}

/* `reached` is QS_BIT of each object that others reach. */
static inline bool qs_condition_holds(const qs_effect *effect, uint32_t reached)
{
    return (reached & (effect->unshared | effect->shared)) == effect->shared;
}

/* Both last until the thread's pool is reset. The edits are to the situation `before`. */
qs_effect *qs_effect_of(qs_thread *thread, qs_situation_ids before, const qs_situation *values,
                        const qs_firing *firing);
/* Runs the rules, as qs_each_firing does. The word before the first effect is what that returned. */
qs_effects qs_find_effects(qs_thread *thread, qs_situation_ids ids, const qs_situation *values,
                           bool is_careful);

bool qs_same_effect(const qs_effect *left, const qs_effect *right);
bool qs_has_effect(qs_effects effects, const qs_effect *wanted);

/* The id to which the effect sets the slot, or else `before`. */
qs_id qs_slot_after(const qs_effect *effect, unsigned slot, qs_id before);

/* An actor's state once the process at the position `by` has collected it. */
qs_id qs_retired(qs_thread *thread, qs_id state, qs_id commons, unsigned by);

static inline void qs_apply_edits(qs_thread *thread, qs_vector *vector, const qs_edit *edits, size_t count)
{
    for (const qs_edit *edit = edits; edit < edits + count; edit++) {
        qs_id *slot = &vector->at[edit->slot];
        *slot = edit->kind == QS_EDIT_SET    ? edit->id
                : edit->kind == QS_EDIT_PUSH ? qs_queue_with(thread, *slot, edit->id)
                                             : qs_retired(thread, *slot, edit->id, edit->by);
    }
}

#endif
