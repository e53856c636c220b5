/* One random run. */
#ifndef QS_EXPLORER_RANDOM_WALK_H
#define QS_EXPLORER_RANDOM_WALK_H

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
} qs_walk;

/* Depends only on the model, the options and the run's number. It ends early if `give_up` says so. After an
 * error, the path leads to the state in which that happened. */
bool qs_take_walk(const qs_model *model, const qs_simulate_options *options, uint64_t number,
                  bool (*give_up)(const void *context), const void *context, qs_walk *walk, qs_error *error);

#endif
