/* What each reduction provides. It has one file, which wraps a transition system and tests the claim that
 * makes that sound. docs/reductions.md gives the arguments, and explorer/reduce/catalogue.c lists the
 * reductions. */
#ifndef QS_EXPLORER_REDUCE_REDUCTION_H
#define QS_EXPLORER_REDUCE_REDUCTION_H

#include "explorer/judge/judge.h"
#include "explorer/steps/system.h"

/* What a reduction may use of the search that it is part of. It all outlasts the system. */
typedef struct qs_reduction_context {
    const qs_views *views; /* those that the checked properties use */
    const qs_step_cache *steps;
    bool sees_every_situation; /* not so on one of several ranks, or after a checkpoint */
    bool is_assumed;        /* the protocol did not declare it itself, so no test may be skipped for time */
    uint64_t changed_rules; /* if it is inherited: QS_RULE_BIT of each rule that the parent does not have */
} qs_reduction_context;

/* The claims of reductions that --reduce has no name for. See explorer/expand/claims.h for the other bits. */
enum { QS_CLAIM_STALE_MESSAGES = 1 << 10, QS_CLAIM_ROOTS = 1 << 11 };

typedef struct qs_reducer {
    unsigned claim; /* its qs_reduction, by which --reduce names it, or a claim from the enum above */
    /* Whether the model, which has a `reducible`, declares it, and it is sound for the model's options. */
    bool (*applies)(const qs_model *model, bool uses_views);
    /* Asks for what it needs of the form of states, before there are any. May be NULL. */
    void (*choose_form)(const qs_model *model, qs_form *form);
    /* Wraps `*system` by qs_wrap_system. It gives up with QS_BAD_INPUT if the claim is plainly false. */
    void (*wrap)(qs_thread *thread, const qs_reduction_context *context, qs_system **system);
    unsigned builds_on;   /* the claims that must all be in use for this one to be */
    unsigned reported_as; /* a qs_reduction that it counts as, and that must be allowed too */
} qs_reducer;

extern const qs_reducer qs_mailbox_reducer, qs_partial_order_reducer, qs_dead_state_reducer,
    qs_stale_tokens_reducer, qs_stale_messages_reducer, qs_roots_reducer, qs_symmetry_reducer;

static inline unsigned qs_declared_symmetries(const qs_model *model)
{
    const qs_reducible *declared = model->spec->reducible;
    return qs_uses_outbox(model->delivery) ? declared->symmetric_under_causal : declared->symmetric_in;
}

static inline bool qs_has_one_service_at_most(const qs_model *model)
{
    return qs_service_count(model->protocol) <= 1 && !qs_shared_ref(model->protocol);
}

/* Whether the service has one mailbox, and no history is kept. History needs whole worlds, whose mailboxes
 * are exact. */
static inline bool qs_has_plain_service_mailbox(const qs_model *model)
{
    return model->protocol->service_name && qs_has_one_service_at_most(model) &&
           !qs_model_has_history(model) && qs_order_of(model->delivery) == QS_BY_ARRIVAL;
}

#endif
