/* A model's options, as text. */
#include "model/defined.h"
#include "model/model.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *const delivery_names[] = {"atomic", "causal", "fifo", "unordered", NULL};
static const char *const common_rule_names[] = {"FLUSH", "LOSE", "CRASH"};
static const char settles_name[] = "settles";
static const char goal_or_properties[] = "--reach checks no property, so it does not go with --property";

/* Any of the protocol's lists: the first member of each element is its name. */
typedef struct name_list {
    const void *first;
    size_t stride;
} name_list;

#define NAMES_OF(list) ((name_list){list, sizeof(list)[0]})

static const char *name_at(name_list list, int index)
{
    return list.first
               ? *(const char *const *)(const void *)((const char *)list.first + (size_t)index * list.stride)
               : NULL;
}

/* A name that was declared with underscores is listed with hyphens, and may be typed either way. */
static bool is_spelt_with_underscores(const char *listed, const char *name)
{
    while (*listed && (tolower((unsigned char)*listed) == tolower((unsigned char)*name) ||
                       (*listed == '-' && *name == '_')))
        listed++, name++;
    return !*listed && !*name;
}

static int find_name(name_list list, const char *name)
{
    for (int at = 0; name_at(list, at); at++)
        if (strcasecmp(name_at(list, at), name) == 0)
            return at;
    for (int at = 0; name_at(list, at); at++)
        if (is_spelt_with_underscores(name_at(list, at), name))
            return at;
    return -1;
}

static bool refuse_name(const qs_model *model, const char *what, const char *name, name_list list,
                        const char *more, qs_error *error)
{
    char valid[sizeof error->message / 2] = "";
    size_t length = 0;
    for (int at = 0; name_at(list, at) && length < sizeof valid; at++)
        length += (size_t)snprintf(valid + length, sizeof valid - length, "%s%s", at ? ", " : "",
                                   name_at(list, at));
    return QS_FAIL(error, QS_BAD_INPUT, "%s has no %s '%.200s'; the valid names are %s%s%s",
                   model->protocol->name, what, name, valid, length && *more ? ", " : "", more);
}

static bool parse_number(const char *option, const char *value, qs_int least, qs_int most, qs_int *number,
                         qs_error *error)
{
    char *end;
    errno = 0;
    const long long parsed = strtoll(value, &end, 10);
    if (end == value || *end)
        return QS_FAIL(error, QS_BAD_INPUT, "--%s needs a whole number, not '%.200s'", option, value);
    if (errno || parsed < least || parsed > most)
        return QS_FAIL(error, QS_PAST_LIMIT, "--%s must be from %" PRId64 " to %" PRId64 ", not %.200s",
                       option, least, most, value);
    *number = parsed;
    return true;
}

/* `none_allowed`: "none" gives -1. */
static bool choose_name(const qs_model *model, const char *what, const char *value, name_list list,
                        bool none_allowed, int *index, qs_error *error)
{
    const int found = find_name(list, value);
    if (found < 0 && !(none_allowed && strcasecmp(value, "none") == 0))
        return refuse_name(model, what, value, list, none_allowed ? "none" : "", error);
    *index = found;
    return true;
}

static bool add_property(qs_model *model, const char *name, qs_error *error)
{
    const int index = qs_model_property(model, name);
    if (index < 0 && strcasecmp(name, settles_name) != 0)
        return refuse_name(model, "property", name, NAMES_OF(model->spec->properties), settles_name, error);
    if (model->goal)
        return QS_FAIL(error, QS_BAD_INPUT, "%s", goal_or_properties);
    if (!model->properties_named)
        model->properties = 0;
    model->properties_named = true;
    if (index < 0)
        model->settles = true;
    else
        model->properties |= QS_BIT(index);
    return true;
}

/* A witness of interface 1 has a sentence for its name, so a part that only one has will do. */
static bool set_goal(qs_model *model, const char *name, qs_error *error)
{
    const name_list witnesses = NAMES_OF(model->protocol->witnesses);
    const int exact = find_name(witnesses, name);
    int found = exact, matches = exact >= 0;
    for (int at = 0; exact < 0 && *name && at < model->witness_count; at++)
        if (strcasestr(name_at(witnesses, at), name))
            found = at, matches++;
    if (!model->witness_count)
        return QS_FAIL(error, QS_BAD_INPUT, "%s has no witness to reach", model->protocol->name);
    if (matches != 1)
        return refuse_name(model, matches ? "single witness" : "witness", name, witnesses, "", error);
    if (model->properties_named)
        return QS_FAIL(error, QS_BAD_INPUT, "%s", goal_or_properties);
    model->goal = (uint8_t)(found + 1);
    model->properties = 0;
    return true;
}

bool qs_model_set(qs_model *model, const char *option, const char *value, qs_error *error)
{
    const qs_protocol *protocol = model->protocol;
    const int bound = qs_model_bound(model, option);
    int index = 0;
    qs_int number;
    if (bound >= 0) {
        const qs_bound_info *info = &protocol->bounds[bound];
        model->bounds_named |= QS_BIT(bound);
        return parse_number(info->name, value, info->least, info->most, &model->bounds[bound], error);
    }
    if (strcasecmp(option, "lose") == 0)
        return choose_name(model, "message kind", value, NAMES_OF(protocol->messages), true, &model->lose,
                           error);
    if (strcasecmp(option, "delivery") == 0) {
        if (!choose_name(model, "delivery", value, NAMES_OF(delivery_names), false, &index, error))
            return false;
        model->delivery = (qs_delivery)index;
    } else if (strcasecmp(option, "variant") == 0) {
        if (!choose_name(model, "variant", value, NAMES_OF(protocol->variants), true, &index, error))
            return false;
        model->variant = index + 1;
    } else if (strcasecmp(option, "property") == 0) {
        return add_property(model, value, error);
    } else if (strcasecmp(option, "reach") == 0) {
        return set_goal(model, value, error);
    } else if (strcasecmp(option, "crash") == 0) {
        if (!parse_number("crash", value, 0, 1, &number, error))
            return false;
        model->crash = number;
    } else {
        return refuse_name(model, "option", option, NAMES_OF(protocol->bounds),
                           "delivery, variant, lose, crash, property, reach", error);
    }
    return true;
}

void qs_model_options(const qs_model *model,
                      void (*visit)(void *context, const char *option, const char *value), void *context)
{
    const qs_protocol *protocol = model->protocol;
    for (int bound = 0; bound < model->bound_count; bound++) {
        char number[sizeof "-9223372036854775808"];
        snprintf(number, sizeof number, "%" PRId64, model->bounds[bound]);
        visit(context, protocol->bounds[bound].name, number);
    }
    visit(context, "delivery", qs_delivery_name(model->delivery));
    if (model->variant)
        visit(context, "variant", qs_model_variant_name(model));
    if (model->lose != QS_LOSES_NOTHING)
        visit(context, "lose", protocol->messages[model->lose].name);
    if (model->crash)
        visit(context, "crash", "1");
    if (model->goal)
        visit(context, "reach", protocol->witnesses[model->goal - 1]);
    for (int property = 0; model->properties_named && property <= model->property_count; property++)
        if (qs_model_checks(model, property))
            visit(context, "property", qs_property_name(model, property));
}

static void print_option(void *text, const char *option, const char *value)
{
    if (strcmp(option, "crash") == 0)
        qs_text_put(text, " --crash");
    else
        qs_text_printf(text, strcmp(option, "reach") == 0 && strchr(value, ' ') ? " --%s \"%s\"" : " --%s %s",
                       option, value);
}

void qs_model_print(qs_text *text, const qs_model *model)
{
    qs_text_put(text, model->protocol->name);
    qs_model_options(model, print_option, text);
}

int qs_model_bound(const qs_model *model, const char *name)
{
    return find_name(NAMES_OF(model->protocol->bounds), name);
}

int qs_model_property(const qs_model *model, const char *name)
{
    return find_name(NAMES_OF(model->spec->properties), name);
}

const char *qs_property_name(const qs_model *model, int property)
{
    if (property == model->property_count + 2)
        return model->protocol->witnesses[model->goal - 1];
    if (property == model->property_count + 1)
        return "asserts";
    return property != model->property_count ? model->spec->properties[property].name : settles_name;
}

const char *qs_property_summary(const qs_model *model, int property)
{
    if (property == model->property_count + 2)
        return qs_witness_summary(model, model->goal - 1);
    if (property == model->property_count + 1)
        return "no rule calls qs_refute";
    return property != model->property_count ? model->spec->properties[property].summary
                                             : "the protocol's own steps cannot go on for ever";
}

bool qs_model_checks(const qs_model *model, int property)
{
    if (property < model->property_count)
        return property >= 0 && model->properties & QS_BIT(property);
    if (property == model->property_count + 2)
        return model->goal;
    return property > model->property_count || model->settles;
}

const char *qs_model_variant_name(const qs_model *model)
{
    return model->variant ? model->protocol->variants[model->variant - 1].name : "none";
}

const char *qs_delivery_name(qs_delivery delivery)
{
    return delivery_names[delivery];
}

const char *qs_rule_name(const qs_model *model, int rule)
{
    return rule < model->rule_count ? model->protocol->rules[rule].name
                                    : common_rule_names[rule - model->rule_count];
}
