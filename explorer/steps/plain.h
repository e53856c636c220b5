/* Steps by the plain semantics of model/step.h, on whole worlds. They are slow, and trust no cache. */
#ifndef QS_EXPLORER_STEPS_PLAIN_H
#define QS_EXPLORER_STEPS_PLAIN_H

#include "explorer/state/thread.h"

typedef struct qs_plain_step {
    const qs_step *step;
    uint32_t witnesses;
    qs_world *after; /* a visitor that sets this to NULL keeps the world, and must free it */
} qs_plain_step;

/* False ends the visits. */
typedef bool qs_plain_visitor(void *context, qs_plain_step *taken);

/* Takes each enabled step on a copy of the world. If `service_overtakes`, the service may also take the first
 * message of any channel; see qs_let_overtake. */
void qs_each_plain_step(qs_thread *thread, const qs_world *world, bool service_overtakes,
                        qs_plain_visitor *visit, void *context);

#endif
