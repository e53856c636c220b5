/* Driving the real runtime down a run of the model. */
#ifndef QS_RUNTIME_DRIVE_H
#define QS_RUNTIME_DRIVE_H

#include "model/step.h"
#include "runtime/runtime.h"

typedef enum qs_harm { QS_NO_HARM, QS_USE_AFTER_FREE, QS_LEAK } qs_harm;

typedef struct qs_drive_report {
    qs_harm harm;
    size_t steps; /* those taken */
    qs_text account;
} qs_drive_report;

/* Takes the steps, which start from the first configuration, on real actors and mailboxes in a checked run.
 * Each actor then uses all that it holds, and the run goes on by itself to quiescence. Free the account in
 * any case. `own` is NULL, or the model's rules as they were compiled for the runtime. */
bool qs_rt_drive(qs_rt_gc gc, const qs_rt_rules *own, const qs_model *model, const qs_steps *steps,
                 qs_drive_report *report, qs_error *error);

#endif
