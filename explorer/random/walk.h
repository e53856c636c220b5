/* One random run, with all its branches. */
#ifndef QS_EXPLORER_RANDOM_WALK_H
#define QS_EXPLORER_RANDOM_WALK_H

#include "explorer/random/coverage.h"
#include "explorer/random/strategy.h"
#include "explorer/simulate.h"
#include "model/evaluate.h"

typedef struct qs_walk {
    qs_steps path; /* its last branch */
    int failed;    /* a property, or -1 */
    /* Of all its branches. */
    qs_properties evaluated;
    uint32_t witnesses;
    uint64_t fired[QS_MAX_RULES + QS_COMMON_RULES];
    size_t longest;
    uint64_t spawning_rules;             /* as in a qs_scheduler */
    uint64_t outcomes[QS_OUTCOMES / 64]; /* a bit for each */
} qs_walk;

typedef struct qs_walk_order {
    const qs_model *model;
    const qs_simulate_options *options;
    uint64_t number;
    const qs_strategy *strategy;
    const uint64_t *rare_outcomes; /* a bit for each */
    uint64_t spawning_rules;       /* those that earlier generations saw */
    qs_sketch *situations;         /* gains those of the run */
    bool (*gives_up)(const struct qs_walk_order *order);
    void *context;
} qs_walk_order;

/* Depends only on the model, the options, the run's number and its strategy, and on what earlier generations
 * saw. It ends early if it is told to give up. After an error, the path leads to the state in which that
 * happened. */
bool qs_take_walk(const qs_walk_order *order, qs_walk *walk, qs_error *error);

#endif
