#include "tests/faults/specimen.h"
#include "quiesce.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>
#include <string.h>

#define COPY_LIST(to, from)                                                                                  \
    for (size_t at = 0; (from) && (from)[at].name; at++)                                                     \
    (to)[at] = (from)[at]

void copy_protocol(specimen *copy, const char *name)
{
    qs_error error;
    const qs_spec *base =
        strcmp(name, "refcount") == 0 ? qs_exported_spec(&error) : find_built_in(name, &error);
    cr_assert_not_null(base, "no protocol is called %s", name);
    *copy = (specimen){*base, *base->protocol};
    COPY_LIST(copy->rules, base->protocol->rules);
    COPY_LIST(copy->messages, base->protocol->messages);
    COPY_LIST(copy->properties, base->properties);
    COPY_LIST(copy->views, base->views);
    copy->screen = base->screen ? *base->screen : copy->screen;
    copy->reducible = base->reducible ? *base->reducible : copy->reducible;
    copy->protocol.rules = copy->rules;
    copy->protocol.messages = copy->messages;
    copy->spec.protocol = &copy->protocol;
    copy->spec.properties = copy->properties;
    copy->spec.views = base->views ? copy->views : NULL;
    copy->spec.screen = base->screen ? &copy->screen : NULL;
    copy->spec.reducible = &copy->reducible;
}

void remove_claims(specimen *copy)
{
    copy->spec.views = NULL;
    copy->spec.screen = NULL;
    copy->spec.reducible = NULL;
    for (qs_property *property = copy->properties; property->name; property++) {
        property->views = 0;
        property->is_screened = false;
    }
}

qs_rule *rule_named(specimen *copy, const char *name)
{
    qs_rule *rule = copy->rules;
    while (rule->name && strcmp(rule->name, name) != 0)
        rule++;
    cr_assert_not_null(rule->name, "no rule is called %s", name);
    return rule;
}

const qs_field *field_named(const qs_field *fields, const char *name)
{
    while (fields->name && strcmp(fields->name, name) != 0)
        fields++;
    cr_assert_not_null(fields->name, "no member is called %s", name);
    return fields;
}
