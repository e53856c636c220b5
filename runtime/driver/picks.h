/* A step's arguments in the model, as the runtime's names. */
#ifndef QS_RUNTIME_DRIVER_PICKS_H
#define QS_RUNTIME_DRIVER_PICKS_H

#include "model/step.h"
#include "model/value.h"
#include "runtime/core/core.h"

/* Its memory goes with the run. */
typedef struct qs_rt_picks {
    qs_ref x, y; /* these three are for interface 1 */
    qs_set set;
    qs_stack script; /* for interface 2: the address of each pick's value */
    qs_stack named;  /* the actors that were picked, alone or in sets, in order */
} qs_rt_picks;

qs_rt_picks qs_rt_translate_picks(qs_rt_context *host, const qs_world *world, const qs_step *step,
                                  qs_renamer *rename, void *context);

#endif
