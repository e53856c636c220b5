/* Random runs, for bounds that are too large to search. */
#ifndef QS_EXPLORER_SIMULATE_H
#define QS_EXPLORER_SIMULATE_H

#include "explorer/check.h"

typedef struct qs_simulate_options {
    const qs_world *from;
    uint64_t seed, runs;
    size_t most_steps; /* in one run; 0 to follow the bounds */
    unsigned threads;
    double seconds;
    const atomic_bool *interrupt;
} qs_simulate_options;

/* The verdict is never QS_HOLDS. `states` counts states visited, with repeats, and `depth` is the longest
 * run. The failing run with the lowest number is the one reported, so threads do not change the result.
 * `*runs` becomes the number of runs made. Free the report in any case. */
bool qs_simulate(const qs_model *model, const qs_simulate_options *options, qs_report *report, uint64_t *runs,
                 qs_error *error);

#endif
