#include "explorer/expand/claims.h"
#include "explorer/reduce/catalogue.h"

unsigned qs_usable_claims(const qs_model *model, unsigned allowed)
{
    return qs_usable_reductions(model, allowed, allowed & QS_CLAIM_VIEWS) |
           (qs_can_use_views(model) ? allowed & QS_CLAIM_VIEWS : 0) |
           (qs_can_use_screen(model) ? allowed & QS_CLAIM_SCREEN : 0);
}

const char *qs_claim_name(unsigned claim)
{
    static const char *const reductions[] = {"symmetry", "dead-state", "partial-order", "mailbox"};
    return claim == QS_CLAIM_VIEWS            ? "views"
           : claim == QS_CLAIM_SCREEN         ? "screen"
           : claim == QS_CLAIM_ROOTS          ? "roots"
           : claim == QS_CLAIM_STALE_MESSAGES ? "stale-messages"
                                              : reductions[__builtin_ctz(claim)];
}

void qs_blame_view_or_screen(qs_error *why, const qs_model *model, int property, bool is_screened)
{
    qs_error_set(why, QS_BAD_INPUT,
                 is_screened ? "the property %s fails in a state that the screen lets through"
                             : "the property %s depends on more than its views show",
                 qs_property_name(model, property));
}

void qs_coverage_add(qs_coverage *sum, const qs_coverage *more)
{
    sum->situations += more->situations;
    sum->tested_situations += more->tested_situations;
    sum->states += more->states;
    sum->tested_states += more->tested_states;
    sum->tested_in_part |= more->tested_in_part;
    sum->ignored_refutations |= more->ignored_refutations;
}
