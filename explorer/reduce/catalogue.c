#include "explorer/reduce/catalogue.h"

static const qs_reducer *const reducers[] = {
    &qs_mailbox_reducer,        &qs_partial_order_reducer, &qs_dead_state_reducer, &qs_roots_reducer,
    &qs_stale_messages_reducer, &qs_stale_tokens_reducer,  &qs_symmetry_reducer,   NULL};

const qs_reducer *qs_reducer_at(size_t index)
{
    return reducers[index];
}

unsigned qs_usable_reductions(const qs_model *model, unsigned allowed, bool uses_views)
{
    const qs_reducible *declared = model->spec->reducible;
    /* Fairness is about single processes and single steps, which each reduction blurs. */
    if (!declared || qs_liveness_checked(model))
        return 0;
    /* These predicates may read the order of a mailbox, and what no view shows. */
    if (qs_constraints_of(model) || qs_goal_predicate(model))
        allowed &= QS_REDUCE_SYMMETRY | QS_REDUCE_DEAD_STATE | QS_CLAIM_ROOTS;
    allowed &= ~(declared->unsound_for ? declared->unsound_for(model) : 0);
    unsigned usable = 0;
    for (const qs_reducer *const *next = reducers; *next; next++) {
        const unsigned claims = (*next)->claim | (*next)->reported_as;
        usable |= (allowed & claims) == claims && (*next)->applies(model, uses_views) ? claims : 0;
    }
    for (const qs_reducer *const *next = reducers; *next; next++)
        usable &= (*next)->builds_on & ~usable ? ~(*next)->claim : ~0U;
    return usable;
}
