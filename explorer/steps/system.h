/* A transition system: the one interface that gives a state's successors.
 *
 * explorer/steps/exact.h has the system of the protocol as it is written. A reduction is a system that wraps
 * another, its `inner` one, and changes what that gives. It sets only the functions that it needs. All
 * threads share a system, so it guards whatever it changes. */
#ifndef QS_EXPLORER_STEPS_SYSTEM_H
#define QS_EXPLORER_STEPS_SYSTEM_H

#include "explorer/steps/moves.h"

typedef enum qs_wanted {
    QS_ENOUGH_STEPS,       /* enough to reach every violation */
    QS_EVERY_STEP,         /* each single step, with none put off */
    QS_HOUSEKEEPING_STEPS, /* each single step of housekeeping that changes something */
} qs_wanted;

/* What a system is asked for, and where its answers go. */
typedef struct qs_request {
    qs_wanted wanted;
    uint64_t skipped_rules; /* QS_RULE_BIT of each rule whose steps are left out */
    /* The successor is not yet normalised, and the visitor may change it. `witnesses` has QS_BIT of each that
     * the step noted with qs_witness. */
    void (*on_step)(void *context, qs_vector *successor, unsigned rule, uint32_t witnesses);
    /* A step that was taken on the way to a successor, and has none of its own. */
    void (*on_merged_step)(void *context, unsigned rule, uint32_t witnesses);
    /* A state that such steps lead to, and that may be quiet. May be NULL. */
    void (*on_passed_quiet_state)(void *context, qs_vector *state);
    void *context;
} qs_request;

/* Who has housekeeping to do in a state. It is quiet if nobody has. */
enum { QS_ACTORS_HAVE_WORK = 1, QS_SERVICE_HAS_WORK = 2 };

typedef struct qs_system qs_system;
struct qs_system {
    qs_system *inner;

    /* Answers the request, and returns who has work, whether or not their rules were skipped. */
    unsigned (*successors)(qs_system *system, qs_stepper *stepper, const qs_vector *state,
                           const qs_request *request);
    /* Replaces a state with the one that is stored in its place. The inner system's has run before. */
    void (*normalise)(qs_system *system, qs_thread *thread, qs_vector *state);
    /* QS_RULE_BIT of the service's rules that `successors` may merge into other steps: a real run is rebuilt
     * by adding steps of these. The second has the rules that it never tries, for the report. */
    uint64_t merged_rules, untried_rules;
    _Atomic uint32_t dropped_witnesses; /* those of the steps that `normalise` has made needless */

    /* The rest is for a reduction, which rests on a claim about the protocol. */
    unsigned claim; /* its qs_reduction */
    /* Tests the claim in a situation that has just been met. It gives up with QS_BAD_INPUT, and the reason,
     * if the claim is false there. */
    void (*test_situation)(qs_system *system, qs_stepper *stepper, qs_situation_ids ids);
    /* Picks, by the seed, one of the real states for which a stored state stands; or NULL if there is no
     * other. Its properties and steps are then compared with the stored state's. */
    qs_world *(*real_state)(qs_system *system, qs_thread *thread, const qs_vector *state, uint64_t seed);
    bool real_states_step_otherwise;    /* so only their properties are compared */
    const char *how_real_states_differ; /* completes "a state that differs only in ..." */
    atomic_bool is_tested_in_part;      /* `test_situation` had to leave some cases out */

    void (*release)(qs_system *system); /* frees what the system holds, but not the system */
};

static inline unsigned qs_successors(qs_system *system, qs_stepper *stepper, const qs_vector *state,
                                     const qs_request *request)
{
    while (!system->successors)
        system = system->inner;
    return system->successors(system, stepper, state, request);
}

void qs_normalise(qs_system *system, qs_thread *thread, qs_vector *state);

/* A zeroed block of `size` bytes that starts with a system, which becomes the outermost. */
void *qs_wrap_system(qs_thread *thread, qs_system **outermost, size_t size);
/* Frees the inner ones too. */
void qs_system_free(qs_system *system);

static inline bool qs_is_among(uint64_t rules, unsigned rule)
{
    return rule < QS_MAX_RULES && rules & QS_RULE_BIT(rule);
}

#endif
