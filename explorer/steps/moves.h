/* The steps of a vector: the explorer's counterpart of model/step.h. A move is an effect together with the
 * place of the message that it takes. */
#ifndef QS_EXPLORER_STEPS_MOVES_H
#define QS_EXPLORER_STEPS_MOVES_H

#include "explorer/steps/stepper.h"

typedef struct qs_move_at {
    const qs_effect *effect;
    unsigned process;
    unsigned source; /* the slot of the queue that loses a message, or 0 */
    size_t position;
} qs_move_at;

/* Appends one process's moves to `stepper->moves`. It reads the commons, the shared state, that process's
 * slots and any channels to it. A move whose effect is conditional may yet be barred. */
void qs_list_moves(qs_stepper *stepper, const qs_vector *vector, unsigned process);

/* QS_BY_RULE, or QS_BY_RULE_ON_EMPTY, for an actor. */
qs_occasion qs_occasion_in(qs_thread *thread, const qs_vector *vector, unsigned actor);

/* QS_BIT of each object that the slots of the span reach, leaving out that process's state. */
uint32_t qs_reached_by_others(qs_thread *thread, const qs_vector *vector, unsigned process, qs_span span);

static inline bool qs_is_barred(qs_thread *thread, const qs_vector *vector, const qs_move_at *move)
{
    return qs_is_conditional(move->effect) &&
           !qs_condition_holds(move->effect, qs_reached_by_others(thread, vector, move->process,
                                                                  (qs_span){0, thread->layout->slots}));
}

static inline void qs_take_message(qs_thread *thread, qs_vector *vector, const qs_move_at *move)
{
    if (move->source)
        vector->at[move->source] = qs_queue_without(thread, vector->at[move->source], move->position);
}

static inline void qs_make_move(qs_thread *thread, qs_vector *vector, const qs_move_at *move)
{
    qs_take_message(thread, vector, move);
    qs_apply_edits(thread, vector, move->effect->edits, move->effect->edit_count);
}

#endif
