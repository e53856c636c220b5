#include "model/change.h"
#include "model/text.h"

#include <strings.h>

/* The rule of that name, or else the zeroed one that ends the list. */
static qs_rule *rule_slot(qs_changed *changed, const char *name)
{
    qs_rule *rule = changed->rules;
    while (rule->name && strcasecmp(rule->name, name) != 0)
        rule++;
    return rule;
}

static bool add_rules(qs_changed *changed, const qs_rule *rules, qs_error *error)
{
    for (; rules && rules->name; rules++) {
        qs_rule *slot = rule_slot(changed, rules->name);
        if (slot->name)
            return QS_FAIL(error, QS_BAD_INPUT, "there is a rule %s already; list it under `replace`",
                           slot->name);
        if (slot == changed->rules + QS_MAX_RULES)
            return QS_FAIL(error, QS_BAD_INPUT, "a protocol has at most %d rules", QS_MAX_RULES);
        *slot = *rules;
    }
    return true;
}

static bool refuse_replacement(const qs_changed *changed, const char *name, qs_error *error)
{
    qs_text valid = {0};
    for (const qs_rule *rule = changed->rules; rule->name; rule++)
        qs_text_printf(&valid, "%s%s", valid.length ? ", " : "", rule->name);
    qs_error_set(error, QS_BAD_INPUT, "there is no rule %s to replace; the valid names are %s", name,
                 qs_text_string(&valid));
    qs_text_free(&valid);
    return false;
}

static bool replace_rules(qs_changed *changed, const qs_rule *rules, qs_error *error)
{
    for (const qs_rule *first = rules; rules && rules->name; rules++) {
        qs_rule *old = rule_slot(changed, rules->name);
        if (!old->name)
            return refuse_replacement(changed, rules->name, error);
        for (const qs_rule *earlier = first; earlier < rules; earlier++)
            if (rule_slot(changed, earlier->name) == old &&
                ((earlier->fire && rules->fire) || (earlier->choose && rules->choose)))
                return QS_FAIL(error, QS_BAD_INPUT, "%s is replaced twice", old->name);
        if (rules->flags || rules->message || rules->spends || rules->parameters.x || rules->parameters.y ||
            rules->parameters.set)
            return QS_FAIL(error, QS_BAD_INPUT,
                           "the replacement of %s may set only `summary`, `fire` and `choose`", old->name);
        old->summary = rules->summary ? rules->summary : old->summary;
        old->fire = rules->fire ? rules->fire : old->fire;
        old->choose = rules->choose ? rules->choose : old->choose;
    }
    return true;
}

static bool add_properties(qs_changed *changed, const qs_property *properties, qs_error *error)
{
    for (; properties && properties->name; properties++) {
        qs_property *slot = changed->properties;
        for (; slot->name; slot++)
            if (strcasecmp(slot->name, properties->name) == 0)
                return QS_FAIL(error, QS_BAD_INPUT, "there is a property %s already", slot->name);
        if (slot == changed->properties + QS_MAX_PROPERTIES)
            return QS_FAIL(error, QS_BAD_INPUT, "a protocol has at most %d properties", QS_MAX_PROPERTIES);
        *slot = *properties;
    }
    return true;
}

static bool apply_change(const qs_spec *base, const qs_change *change, qs_changed *changed, qs_error *error)
{
    if (!change->name || strcasecmp(change->name, base->protocol->name) == 0)
        return QS_FAIL(error, QS_BAD_INPUT, "a change to %s needs a `name` of its own", base->protocol->name);
    *changed = (qs_changed){*base, *base->protocol};
    changed->spec.protocol = &changed->protocol;
    changed->spec.properties = changed->properties;
    changed->spec.reducible = change->reducible;
    changed->protocol.name = change->name;
    changed->protocol.summary = change->summary ? change->summary : base->protocol->summary;
    changed->protocol.rules = changed->rules;
    return add_rules(changed, base->protocol->rules, error) &&
           replace_rules(changed, change->replace, error) && add_rules(changed, change->add, error) &&
           add_properties(changed, base->properties, error) &&
           add_properties(changed, change->properties, error);
}

const qs_spec *qs_change_spec(const qs_spec *base, const qs_change *change, qs_changed *changed,
                              qs_error *error)
{
    return apply_change(base, change, changed, error) ? &changed->spec : NULL;
}
