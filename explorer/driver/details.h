/* The whole of what a check or a simulation can be asked, and can tell. The structs of explorer/check.h keep
 * their released layout, so what has been added since is here. */
#ifndef QS_EXPLORER_DRIVER_DETAILS_H
#define QS_EXPLORER_DRIVER_DETAILS_H

#include "explorer/driver/assumptions.h"
#include "explorer/expand/result.h"
#include "explorer/random/walks.h"

typedef struct qs_extra_options {
    bool is_built_in;   /* the protocol is one of Quiesce's own, unchanged, so a sample of tests is enough */
    const char *spill;  /* a directory for states that do not fit in memory, or NULL */
    size_t most_levels; /* as in a qs_task */
    qs_engine engine;
    /* Unless it is NULL, reductions are assumed for a protocol that declares none; see qs_assume. */
    const qs_spec *const *known_protocols;
    void (*warn)(const char *message); /* as in a qs_task */
    bool bounds_process;               /* `memory` is for the whole process, and not for the search alone */
} qs_extra_options;

enum { QS_MOST_EXACT_TESTS = 4 };

typedef struct qs_details {
    /* These four are as in a qs_result. */
    qs_engine engine;
    qs_count128 exact_states;
    bool is_deeper;
    uint32_t sampled_witnesses;

    unsigned claims;                    /* those that the verdict rests on */
    unsigned false_claims;              /* those that were turned off */
    char why_false[QS_CLAIM_BITS][320]; /* by the number of a claim's bit */
    unsigned costly_claims;             /* those that were left out since they would save too little */
    qs_assumptions assumed; /* A finding's world may point to this model, so the details must not be moved. */
    qs_coverage coverage;
    uint64_t simulated_situations; /* an estimate; see explorer/random/coverage.h */
    uint64_t failed_run;           /* as in a qs_random_result */
    /* The largest bounds at which a search that rests on no claim has seen every state. */
    qs_int exact_bounds[QS_MOST_EXACT_TESTS][QS_MAX_BOUNDS];
    size_t exact_bounds_count;

    uint32_t
        never_evaluated; /* the checked properties that no state called for; the verdict is then incomplete */

    uint32_t missing_witnesses; /* the required ones that were not seen; the verdict is then incomplete too */
    uint64_t cut_off;           /* the states outside the constraint, which are not in the report's count */

    /* If the verdict is incomplete: a violation that could not be confirmed on the exact model. If the call
     * has failed: how and where the protocol's code did, if that was why. */
    qs_finding finding;
} qs_details;

/* As qs_check and qs_simulate. Free the report and the details in any case. */
bool qs_check_in_detail(const qs_model *model, const qs_check_options *options, const qs_extra_options *extra,
                        qs_report *report, qs_details *details, qs_error *error);
bool qs_simulate_in_detail(const qs_model *model, const qs_simulate_options *options,
                           const qs_extra_simulate_options *extra, qs_report *report, uint64_t *runs,
                           qs_details *details, qs_error *error);

static inline void qs_details_free(qs_details *details)
{
    qs_finding_free(&details->finding);
}

/* The `stopped_by` of a report that is incomplete because a property was never evaluated. */
#define QS_NO_QUIET_STATE "no-quiet-state"
/* And that of one in which a required witness was not seen. */
#define QS_MISSING_WITNESS "missing-witness"
/* Of one whose first states are all outside the constraint. */
#define QS_ALL_CUT_OFF "constraint"
/* Of one that ignores `asserts`, since the runs that go on from such a failure are unknown. */
#define QS_AFTER_ASSERTION "asserts"

static inline uint32_t qs_missing_witnesses(const qs_model *model, uint32_t seen)
{
    const qs_defined *defined = qs_defined_of(model->protocol);
    return defined && !model->goal ? defined->required_witnesses & ~seen : 0;
}

#endif
