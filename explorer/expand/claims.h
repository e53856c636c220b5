/* A claim is a declaration that serves only speed: a reduction, the views or the screen. A search tests those
 * that it rests on, and stops at the first that proves false. */
#ifndef QS_EXPLORER_EXPAND_CLAIMS_H
#define QS_EXPLORER_EXPAND_CLAIMS_H

#include "explorer/reduce/reduction.h"

/* A set of claims has each qs_reduction, those of explorer/reduce/reduction.h, and these. They lie above any
 * that a release may add. */
enum { QS_CLAIM_VIEWS = 1 << 8, QS_CLAIM_SCREEN = 1 << 9, QS_CLAIM_BITS = 12 };
enum {
    QS_ALL_CLAIMS =
        QS_REDUCE_ALL | QS_CLAIM_VIEWS | QS_CLAIM_SCREEN | QS_CLAIM_STALE_MESSAGES | QS_CLAIM_ROOTS
};

/* Those of the `allowed` claims that the model makes, and that are sound for its options. */
unsigned qs_usable_claims(const qs_model *model, unsigned allowed);

/* "symmetry", "views" and the like. */
const char *qs_claim_name(unsigned claim);

/* Says why the claim is false, when evaluating the property has given another answer than the claim did. */
void qs_blame_view_or_screen(qs_error *why, const qs_model *model, int property, bool is_screened);

/* How far a search has tested the protocol's declarations. */
typedef struct qs_coverage {
    uint64_t situations, tested_situations;
    uint64_t states, tested_states;
    unsigned tested_in_part;      /* the reductions whose test of a situation had to leave some cases out */
    uint32_t ignored_refutations; /* the properties that called qs_refute, and then returned true */
} qs_coverage;

void qs_coverage_add(qs_coverage *sum, const qs_coverage *more);

#endif
