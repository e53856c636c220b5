/* The reference semantics: which steps a world can take, and what they do. */
#ifndef QS_MODEL_STEP_H
#define QS_MODEL_STEP_H

#include "model/world.h"

struct qs_step {
    int rule;        /* an index into the protocol's rules, or a qs_common_rule */
    qs_ref process;  /* who takes it; for LOSE, whose inbox loses the message */
    size_t position; /* in that inbox, of the message taken or lost; for FLUSH, in the outbox */
    qs_args args;
};

/* A list of steps, which owns their sets. Starts as {0}. */
typedef struct qs_steps {
    qs_step *items;
    size_t count, bytes;
    qs_pool pool;
} qs_steps;

bool qs_steps_add(qs_steps *steps, const qs_step *step, qs_error *error);
void qs_steps_reset(qs_steps *steps);
void qs_steps_free(qs_steps *steps);

/* Replaces `steps` with all that are enabled: by process, then rule, then position and arguments. */
bool qs_world_enabled(const qs_world *world, qs_steps *steps, qs_error *error);

/* Appends one enabled step of this process by this rule, picked with the generator `random`, or nothing if
 * the pick is not enabled. Its cost does not grow with the number of ways to pick. */
bool qs_world_sample(const qs_world *world, qs_ref process, int rule, uint64_t *random, qs_steps *steps,
                     qs_error *error);

/* Whether no FLUSH is enabled, and no step of a QS_HOUSEKEEPING rule that would change anything. */
bool qs_world_is_quiet(const qs_world *world, bool *quiet, qs_error *error);

/* What a step did. Its pointers last until the world next changes. */
typedef struct qs_outcome {
    const char *refusal; /* NULL if the step was taken; otherwise why it is not enabled */
    qs_queue sent;       /* in order; a FLUSH sends the message that it moves */
    qs_stack collected;  /* actors, and then the objects that were freed */
    uint32_t witnesses;
} qs_outcome;

/* Takes the step if it is enabled; any step may be offered. After an error the world can only be freed. */
bool qs_world_apply(qs_world *world, const qs_step *step, qs_outcome *outcome, qs_error *error);

/* Evaluates the properties in the mask. `*failed` is the first that is false, or -1; `why`, unless NULL,
 * gains its explanation. If a rule has called qs_refute, it is "asserts" that fails, whatever the mask. */
bool qs_world_check(const qs_world *world, uint32_t properties, int *failed, qs_text *why, qs_error *error);

/* Whether the step takes or loses a message. */
bool qs_step_has_message(const qs_model *model, const qs_step *step);

#endif
