/* The first states of a protocol of interface 2. A world of such a protocol is at first *unstarted*: it has
 * a0, all is zero, and its only steps are those of the rule START, which runs the protocol's `start`. Each
 * leads to a first state. An unstarted world is no state of the model, so it is never judged or counted.
 *
 * If `start` picks nothing, qs_world_start takes that one step itself. */
#ifndef QS_MODEL_START_H
#define QS_MODEL_START_H

#include "model/step.h"

extern const qs_rule qs_start_rule;

static inline bool qs_is_start(const qs_model *model, int rule)
{
    return rule < model->rule_count && model->protocol->rules[rule].flags & QS_STARTS;
}

/* 1 if the path begins with START, which does not count towards its length; otherwise 0. */
static inline size_t qs_start_steps(const qs_model *model, const qs_steps *path)
{
    return path->count && qs_is_start(model, path->items[0].rule);
}

/* Visits each state with which a run from `from` can begin: that world itself, unless it is unstarted. `from`
 * is NULL for the protocol's own beginning. `step` is the START that leads to the state, or NULL. The visitor
 * may keep the world by setting `*first` to NULL, and ends the visits by returning false. It is an error if
 * there is no first state. */
typedef bool qs_first_state_visitor(void *context, qs_world **first, const qs_step *step);
bool qs_each_first_state(const qs_model *model, const qs_world *from, qs_first_state_visitor *visit,
                         void *context, qs_error *error);

#endif
