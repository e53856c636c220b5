/* One random run. */
#ifndef QS_EXPLORER_WALK_H
#define QS_EXPLORER_WALK_H

#include "explorer/simulate.h"

typedef struct qs_walk {
    qs_steps path;
    int failed; /* a property, or -1 */
    uint32_t witnesses;
} qs_walk;

/* Depends only on the model, the options and the run's number. It ends early if `give_up` says so. */
bool qs_take_walk(const qs_model *model, const qs_simulate_options *options, uint64_t number,
                  bool (*give_up)(const void *context), const void *context, qs_walk *walk, qs_error *error);

#endif
