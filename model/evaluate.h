/* Evaluating properties, for the rest of Quiesce. model/step.h has qs_world_check. */
#ifndef QS_MODEL_EVALUATE_H
#define QS_MODEL_EVALUATE_H

#include "model/defined.h"
#include "model/firing.h"
#include "model/step.h"

/* A set of properties, with room for `settles`, `asserts` and the goal after a spec's own. */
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

static inline int qs_goal_index(const qs_model *model)
{
    return model->property_count + 2;
}

/* All that can fail in a single state of the model: its invariants, `asserts`, and its goal if it has one. */
static inline qs_properties qs_state_checks(const qs_model *model)
{
    return qs_invariants_checked(model) |
           (model->ignores_asserts ? 0 : qs_property_bit(qs_asserts_index(model))) |
           (model->goal ? qs_property_bit(qs_goal_index(model)) : 0);
}

/* Whether its counterexample is a run that ends in a loop: it is `settles`, or a leads-to. */
static inline bool qs_is_about_runs(const qs_model *model, int property)
{
    const qs_defined *defined = qs_defined_of(model->protocol);
    return property == model->property_count ||
           (defined && property >= 0 && property < model->property_count &&
            defined->leads_to & QS_BIT(property));
}

/* The index of one of the spec's properties, of `asserts` or of the goal; or -1. */
int qs_state_property(const qs_model *model, const char *name);

/* Calls one of the spec's properties on the host's world, whether or not that is quiet. It also takes the
 * indexes of constraints and witnesses; see qs_defined. */
bool qs_evaluate(qs_host *host, int property);

/* Evaluates such indexes on a world, and `*failed` becomes those that are false. */
bool qs_world_evaluate(const qs_world *world, uint32_t predicates, uint32_t *failed, qs_error *error);

/* As qs_world_check, but `asserts` is tested only if it is in the set, and so is the goal. `*evaluated`,
 * unless NULL, gains the properties that were not passed over for want of quiet. */
bool qs_world_judge(const qs_world *world, qs_properties properties, int *failed, qs_properties *evaluated,
                    qs_text *why, qs_error *error);

#endif
