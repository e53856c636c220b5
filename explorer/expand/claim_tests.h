/* When, and on what, a search tests the claims that it rests on. Each reduction tests its claim in each new
 * situation. What a claim says of properties is about whole states, so that is tested on a sample of them. */
#ifndef QS_EXPLORER_EXPAND_CLAIM_TESTS_H
#define QS_EXPLORER_EXPAND_CLAIM_TESTS_H

#include "explorer/expand/expansion.h"
#include "explorer/expand/graph.h"

/* Which states are tested, by their number among those that a thread has expanded. */
typedef struct qs_sampling {
    uint64_t first;       /* all of these */
    uint64_t period;      /* then one in so many; a power of two */
    unsigned real_states; /* for each reduction, how many of the states that an early one stands for */
} qs_sampling;

/* One thread's. */
typedef struct qs_tester {
    qs_state_graph *graph;
    qs_stepper *stepper;
    qs_decoded *decoded;
    qs_sampling properties, steps;
    uint64_t states, tested_states, quiet_states;
    bool has_new_part;         /* the state that is being expanded has a part that the judge had not seen */
    bool is_off;               /* while states are expanded again, and have been tested already */
    qs_buffer expected, found; /* of qs_key */
} qs_tester;

void qs_tester_init(qs_tester *tester, qs_state_graph *graph, qs_stepper *stepper, qs_decoded *decoded);
void qs_tester_free(qs_tester *tester);

/* Counts a state that has just been expanded, and tells whether qs_test_claims has anything to do. */
static inline bool qs_is_test_due(qs_tester *tester, qs_judgement found)
{
    const uint64_t number = tester->states++;
    return number < tester->properties.first || (number & (tester->properties.period - 1)) == 0 ||
           tester->stepper->new_situations.count || tester->has_new_part || found.failed ||
           (found.is_quiet && tester->graph->system->inner);
}

/* Gives up by qs_refute_claim if a claim is false, and with QS_BAD_INPUT if the plain semantics gives the
 * state other successors. It resets the thread's pool. */
void qs_test_claims(qs_tester *tester, qs_key state, qs_judgement found, const qs_key *successors,
                    size_t count);

/* Whether a quiet state that is not stored breaks a property of quiet states, or may do so. */
bool qs_may_fail_when_quiet(qs_tester *tester, const qs_vector *state);

#endif
