/* The truth about a DRL configuration: its unreleased refobs, and its terminated actors. */
#ifndef QS_PROPERTIES_REFOBS_H
#define QS_PROPERTIES_REFOBS_H

#include "model/drl/state.h"
#include "model/step.h"

static inline const drl_actor *refobs_actor(const qs_world *world, qs_ref a)
{
    return qs_state_of(world, a);
}

/* A map of drl_refob, with no facts. */
qs_map refobs_unreleased(qs_host *host, const qs_world *world);
qs_set refobs_terminated(qs_host *host, const qs_world *world, const qs_map *unreleased);
/* "a0.1: a0 ⊸ a1". */
const char *refobs_name(qs_host *host, const drl_refob *x);

bool refobs_need_history(const qs_model *model);
void refobs_record_loss(qs_host *host, qs_world *world, const qs_step *step, const void *taken);

#endif
