/* Evaluating properties, for the rest of Quiesce. model/step.h has qs_world_check. */
#ifndef QS_MODEL_EVALUATE_H
#define QS_MODEL_EVALUATE_H

#include "model/firing.h"
#include "model/step.h"

/* A set of properties, with room for `settles` and `asserts` after a spec's own. */
typedef uint64_t qs_properties;

static inline qs_properties qs_property_bit(int property)
{
    return (qs_properties)1 << property;
}

/* The index of `asserts`, which every protocol has and which is always checked: no rule calls qs_refute. */
static inline int qs_asserts_index(const qs_model *model)
{
    return model->property_count + 1;
}

/* The index of one of the spec's properties or of `asserts`; or -1. */
int qs_state_property(const qs_model *model, const char *name);

/* Calls one of the spec's properties on the host's world, whether or not that is quiet. */
bool qs_evaluate(qs_host *host, int property);

/* As qs_world_check, but `asserts` is tested only if it is in the set. `*evaluated`, unless NULL, gains the
 * properties that were not passed over for want of quiet. */
bool qs_world_judge(const qs_world *world, qs_properties properties, int *failed, qs_properties *evaluated,
                    qs_text *why, qs_error *error);

#endif
