/* The random engine. It takes seeded runs on whole worlds, so it has no limit on the number of actors. */
#ifndef QS_EXPLORER_RANDOM_WALKS_H
#define QS_EXPLORER_RANDOM_WALKS_H

#include "explorer/expand/result.h"
#include "explorer/simulate.h"

/* What has been added since qs_simulate_options was released. */
typedef struct qs_extra_simulate_options {
    uint64_t enough_runs; /* unless it is 0, running out of time after so many leaves the verdict as it is */
    qs_network *network;  /* may be NULL. Every rank gets the same report */
    void (*on_progress)(uint64_t runs); /* may be NULL */
} qs_extra_simulate_options;

typedef struct qs_random_result {
    qs_report *report; /* starts as not-found, with its number of threads */
    qs_finding *fault; /* gains the run on which the protocol's code failed, if it did */
    uint64_t runs;
    uint64_t failed_run; /* its number, from 0, if there is a violation */
    uint64_t situations; /* an estimate; see explorer/random/coverage.h */
    qs_properties evaluated;
} qs_random_result;

bool qs_take_random_runs(const qs_model *model, const qs_simulate_options *options,
                         const qs_extra_simulate_options *extra, qs_random_result *result, qs_error *error);

#endif
