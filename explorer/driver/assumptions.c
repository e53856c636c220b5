#include "explorer/driver/assumptions.h"
#include "explorer/judge/judge.h"

#include <string.h>

/* Each new property is evaluated under every order of the actors. */
enum { MOST_ORDERED_ACTORS = 6 };

/* It has the parent's states and messages, and begins with rules of the same names. */
static bool is_change_of(const qs_protocol *protocol, const qs_protocol *parent)
{
    if (protocol->messages != parent->messages || protocol->actor.fields != parent->actor.fields ||
        protocol->service.fields != parent->service.fields)
        return false;
    const qs_rule *own = protocol->rules;
    for (const qs_rule *rule = parent->rules; rule->name; rule++, own++)
        if (!own->name || strcmp(own->name, rule->name) != 0)
            return false;
    return true;
}

static uint32_t predicates_of(const qs_model *model)
{
    return model->properties | qs_constraints_of(model) | qs_goal_predicate(model) |
           qs_sought_witnesses(model);
}

static bool has_predicates_beyond(const qs_model *model, const qs_spec *parent)
{
    for (uint32_t left = predicates_of(model); left; left &= left - 1) {
        const qs_property *known = parent->properties;
        while (known->name && known->holds != model->spec->properties[__builtin_ctz(left)].holds)
            known++;
        if (!known->name)
            return true;
    }
    return false;
}

static uint64_t rules_beyond(const qs_model *model, const qs_protocol *parent)
{
    uint64_t rules = 0;
    const qs_rule *known = parent->rules;
    for (int at = 0; at < model->rule_count; at++, known += known->name != NULL) {
        const qs_rule *own = &model->protocol->rules[at];
        if (own->fire != known->fire || own->choose != known->choose ||
            model->protocol->retire != parent->retire)
            rules |= QS_RULE_BIT(at);
    }
    return rules;
}

static void inherit(qs_assumptions *assumed, const qs_model *model, const qs_spec *const *known)
{
    const qs_defined *defined = qs_defined_of(model->protocol);
    if (defined && defined->reducible_base) {
        assumed->parent = defined->reducible_base->name;
        assumed->reducible = *defined->reducible_base->reducible;
        assumed->has_new_properties = predicates_of(model) & ~defined->base_predicates;
        assumed->changed_rules = defined->rules_beyond_base;
    }
    for (; *known && !defined; known++) {
        if (!(*known)->reducible || !is_change_of(model->protocol, (*known)->protocol))
            continue;
        assumed->parent = (*known)->protocol->name;
        assumed->reducible = *(*known)->reducible;
        assumed->changed_rules = rules_beyond(model, (*known)->protocol);
        assumed->has_new_properties =
            has_predicates_beyond(model, *known) || model->spec->record_history != (*known)->record_history;
    }
}

/* A witness that no view decides might be true only in the states that silent steps pass. */
static uint64_t rules_that_may_be_silent(const qs_model *model)
{
    const unsigned wanted = QS_BY_SERVICE | QS_TAKES | QS_HOUSEKEEPING;
    for (uint32_t left = qs_sought_witnesses(model); left; left &= left - 1)
        if (!model->spec->properties[__builtin_ctz(left)].views)
            return 0;
    uint64_t rules = 0;
    for (int rule = 0; rule < model->rule_count; rule++)
        if ((model->protocol->rules[rule].flags & wanted) == wanted &&
            model->protocol->rules[rule].message >= 0)
            rules |= QS_RULE_BIT(rule);
    return rules;
}

void qs_assume(qs_assumptions *assumed, const qs_model *model, const qs_spec *const *known)
{
    *assumed = (qs_assumptions){*model, *model->spec};
    if (!known || model->spec->reducible)
        return;
    assumed->are_made = true;
    assumed->model.spec = &assumed->spec;
    assumed->spec.reducible = &assumed->reducible;
    inherit(assumed, model, known);
    if (!assumed->parent) {
        assumed->reducible =
            (qs_reducible){QS_IN_ACTORS, QS_IN_ACTORS, .deferrable_rules = rules_that_may_be_silent(model)};
        assumed->has_new_properties = true;
    }
    if (!assumed->has_new_properties)
        return;
    /* What else a property reads, and what a history records, could be tested only on a sample of states. */
    const unsigned usable = qs_usable_claims(&assumed->model, QS_ALL_CLAIMS);
    const qs_int actors = model->bounds[QS_ACTORS_BOUND];
    const unsigned symmetry =
        actors > 1 && actors <= MOST_ORDERED_ACTORS && !qs_model_has_history(model) ? QS_IN_ACTORS : 0;
    assumed->reducible = (qs_reducible){assumed->reducible.symmetric_in & symmetry,
                                        assumed->reducible.symmetric_under_causal & symmetry,
                                        .deferrable_rules = assumed->reducible.deferrable_rules,
                                        .unsound_for = assumed->reducible.unsound_for};
    assumed->withheld = usable & ~qs_usable_claims(&assumed->model, QS_ALL_CLAIMS) & QS_REDUCE_ALL;
    if (actors == 1)
        assumed->withheld &= ~(unsigned)QS_REDUCE_SYMMETRY;
}
