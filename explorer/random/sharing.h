/* One simulation over several ranks. They take a generation's runs in turn, and then tell each other all
 * that the next generation depends on. So the result is the one that a single process gives. */
#ifndef QS_EXPLORER_RANDOM_SHARING_H
#define QS_EXPLORER_RANDOM_SHARING_H

#include "explorer/random/selection.h"
#include "explorer/support/deadline.h"

/* What some runs have shown. It holds no pointer, so it can be sent as it is. */
typedef struct qs_run_totals {
    uint64_t runs, longest, spawning_rules;
    uint64_t fired[QS_MAX_RULES + QS_COMMON_RULES];
    qs_properties evaluated;
    uint32_t witnesses;
    qs_stop stopped_by;
    uint64_t end; /* the lowest run that failed, or else the number of runs that were asked for */
    qs_sketch situations;
} qs_run_totals;

void qs_add_run_totals(qs_run_totals *sum, const qs_run_totals *more);

/* A hash of all that the ranks must agree on. */
uint64_t qs_simulation_question(const qs_model *model, const qs_simulate_options *options);

/* Every rank calls it after each generation. `*whole` becomes the sum of the ranks' totals, and the entrants
 * gain the outcomes of the other ranks' runs. */
bool qs_share_generation(qs_network *network, uint64_t question, const qs_run_totals *own,
                         qs_selection *selection, qs_run_totals *whole, qs_error *error);

#endif
