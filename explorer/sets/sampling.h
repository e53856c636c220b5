/* Tests of what a search of sets rests on: that views and the screen are true, and that its steps are those
 * of the plain semantics. */
#ifndef QS_EXPLORER_SETS_SAMPLING_H
#define QS_EXPLORER_SETS_SAMPLING_H

#include "explorer/sets/judging.h"

/* Starts as {0}, but for `judge`. */
typedef struct qs_sampler {
    qs_set_judge *judge;
    uint64_t tested_states;
} qs_sampler;

/* Evaluates the properties directly on some states of a set in which qs_judge_by_claims has found nothing. It
 * answers as that does, and any violation is one that a claim has hidden. It gives up by qs_refute_claim if a
 * digest depends on more than its view. `is_whole` says that the set has every state that is checked; of the
 * layers before that, only the first few are tested. */
int qs_test_sample(qs_sampler *sampler, qs_mdd judgeable, bool is_whole);

/* Gives up if the plain semantics leads from one of some states of the set to one outside it. */
void qs_test_closure(qs_set_judge *judge, qs_mdd set);

#endif
