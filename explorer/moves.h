/* The steps of a vector: the explorer's counterpart of model/step.h. */
#ifndef QS_EXPLORER_MOVES_H
#define QS_EXPLORER_MOVES_H

#include "explorer/effects.h"

typedef struct qs_vector_move {
    const qs_effect *effect;
    unsigned process;
    unsigned source; /* the slot of the queue that loses a message, or 0 */
    size_t position;
} qs_vector_move;

/* Appends one process's moves to `worker->moves`. It reads the commons, that process's slots and any channels
 * to it. A move whose effect needs unshared objects is enabled only if qs_claims_against has none of them. */
void qs_list_moves(qs_worker *worker, const qs_vector *vector, unsigned process);

/* The claims of all slots of the span but that process's state. */
uint32_t qs_claims_against(qs_worker *worker, const qs_vector *vector, unsigned process, qs_span span);

static inline bool qs_is_barred(qs_worker *worker, const qs_vector *vector, const qs_vector_move *move)
{
    return move->effect->unshared &&
           move->effect->unshared &
               qs_claims_against(worker, vector, move->process, (qs_span){0, worker->space->slots});
}

/* Gives up unless one of the service's effects can always take the message. Otherwise that message could
 * block the real mailbox, in a quiet state that separate channels would hide. */
void qs_require_taken(qs_worker *worker, qs_effects effects);

/* This, and then the effect's edits, make the move. */
static inline void qs_take_message(qs_worker *worker, qs_vector *vector, const qs_vector_move *move)
{
    if (move->source)
        vector->at[move->source] = qs_queue_without(worker, vector->at[move->source], move->position);
}

#endif
