/* The test that two reductions share: rules do the same in a situation whatever its names are. */
#ifndef QS_EXPLORER_REDUCE_RENAMING_TEST_H
#define QS_EXPLORER_REDUCE_RENAMING_TEST_H

#include "explorer/state/mapping.h"
#include "explorer/steps/stepper.h"

typedef struct qs_other_names {
    qs_mapping permutation; /* of actors, of objects, and of each creator's tokens */
    /* Unless it is 0, tokens and serials also get larger numbers with gaps between them, from this one up. */
    unsigned first_number;
    bool has_no_gaps;         /* they are only moved up by it instead */
    bool splits_stale_tokens; /* each mention of a stale token gets a number of its own */
    bool starts_at_zero;      /* each number is 1 less instead, as it is until the first token goes stale */
} qs_other_names;

/* Runs the rules on the renamed situation, and names their results back. Returns a rule whose steps then
 * differ from those in the situation itself; or "`retire`"; or NULL if none does. */
const char *qs_rule_that_knows_names(qs_stepper *stepper, qs_situation_ids ids, const qs_other_names *names);

#endif
