/* Evaluating properties, and what they may call to explain themselves. */
#include "model/evaluate.h"
#include "model/calls.h"
#include "model/guard.h"
#include "model/print.h"
#include "model/replaced.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

void *qs_scratch(qs_host *host, size_t count, size_t size)
{
    return qs_pool_take(host->pool, count * size);
}

static const char *format_in_pool(qs_host *host, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    char *string = qs_pool_take(host->pool, size);
    vsnprintf(string, size, format, arguments);
    return string;
}

const char *qs_format(qs_host *host, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *string = format_in_pool(host, format, arguments);
    va_end(arguments);
    return string;
}

bool qs_refute(qs_host *host, const char *format, ...)
{
    host->has_refuted = true;
    if (!host->why && !host->rule && host->self == QS_NONE)
        return false;
    va_list arguments;
    va_start(arguments, format);
    const char *why = format_in_pool(host, format, arguments);
    va_end(arguments);
    if (host->why)
        qs_text_put(host->why, why);
    else if (host->rule && !host->chooser)
        host->refutation =
            host->refutation ? host->refutation : qs_format(host, "%s: %s", host->rule->name, why);
    else
        qs_blame(host, "calls qs_refute outside a property, a guard or an effect: %s", why);
    return false;
}

typedef struct keeping {
    qs_host *host;
    const qs_text *text;
    const char *kept;
} keeping;

static void copy_text(void *context)
{
    keeping *keep = context;
    keep->kept = qs_format(keep->host, "%s", qs_text_string(keep->text));
}

/* Moves the text into the pool, and frees it even if that fails. */
static const char *keep(qs_host *host, qs_text *text)
{
    qs_error error;
    keeping kept = {host, text, NULL};
    const bool done = qs_text_ok(text, &error) && qs_guarded(host->pool, copy_text, &kept, &error);
    qs_text_free(text);
    if (!done)
        qs_give_up(host->pool, &error);
    return kept.kept;
}

const char *qs_name(qs_host *host, qs_ref ref)
{
    qs_text text = {0};
    qs_print_ref(&text, host->model->protocol, ref);
    return keep(host, &text);
}

const char *qs_set_name(qs_host *host, const qs_set *set)
{
    qs_text text = {0};
    qs_print_set(&text, host->model->protocol, set);
    return keep(host, &text);
}

const char *qs_message_name(qs_host *host, const void *message)
{
    qs_text text = {0};
    qs_print_message(&text, host->model->protocol, message);
    return keep(host, &text);
}

int qs_state_property(const qs_model *model, const char *name)
{
    const int own = qs_model_property(model, name), asserts = qs_asserts_index(model);
    if (model->goal && strcasecmp(name, qs_property_name(model, qs_goal_index(model))) == 0)
        return qs_goal_index(model);
    return own < 0 && strcasecmp(name, qs_property_name(model, asserts)) == 0 ? asserts : own;
}

bool qs_evaluate(qs_host *host, int property)
{
    const qs_property *declared = &host->model->spec->properties[property];
    bool holds;
    host->has_refuted = false;
    host->replaced = NULL;
    QS_CALL(host, "the property", declared->name,
            (holds = declared->holds(host, host->world), qs_require_no_lost_write(host)));
    const qs_defined *defined = qs_defined_of(host->model->protocol);
    return holds != (defined && defined->state_witnesses & QS_BIT(property));
}

typedef struct checking {
    qs_host host;
    qs_properties properties, evaluated;
    int failed;
    qs_error *error;
} checking;

static bool applies(checking *check, const qs_property *property)
{
    bool quiet = true;
    if (property->only_when_quiet && !qs_world_is_quiet(check->host.world, &quiet, check->error))
        qs_give_up(check->host.pool, check->error);
    return quiet;
}

static bool is_at_goal(const qs_host *host)
{
    const uint32_t predicate = qs_goal_predicate(host->model);
    qs_host silent = *host;
    silent.why = NULL;
    return predicate ? !qs_evaluate(&silent, __builtin_ctz(predicate)) : host->commons->reached;
}

static void check_all(void *context)
{
    checking *check = context;
    const qs_world *world = check->host.world;
    const int asserts = qs_asserts_index(world->model);
    if (world->is_unstarted)
        return;
    /* A rule that has refuted may have left its effect half done, so this comes first. */
    if (check->properties & qs_property_bit(asserts) && world->commons.refuted) {
        qs_refute(&check->host, "%s", world->refutation ? world->refutation : "a rule called qs_refute");
        check->failed = asserts;
    }
    for (qs_properties left = check->properties & (qs_property_bit(world->model->property_count) - 1);
         left && check->failed < 0; left &= left - 1) {
        const int index = __builtin_ctzll(left);
        if (qs_is_about_runs(world->model, index) || !applies(check, &world->model->spec->properties[index]))
            continue;
        check->evaluated |= qs_property_bit(index);
        if (!qs_evaluate(&check->host, index))
            check->failed = index;
    }
    const int goal = qs_goal_index(world->model);
    if (check->failed < 0 && check->properties & qs_property_bit(goal) && is_at_goal(&check->host)) {
        qs_refute(&check->host, "%s", qs_property_summary(world->model, goal));
        check->failed = goal;
    }
}

static void evaluate_all(void *context)
{
    checking *check = context;
    for (qs_properties left = check->properties; left; left &= left - 1)
        if (!qs_evaluate(&check->host, __builtin_ctzll(left)))
            check->evaluated |= left & -left;
}

bool qs_world_evaluate(const qs_world *world, uint32_t predicates, uint32_t *failed, qs_error *error)
{
    *failed = 0;
    if (!predicates || world->is_unstarted)
        return true;
    qs_pool scratch = {0};
    checking check = {qs_host_for(world, &scratch, QS_NONE), predicates};
    const bool done = qs_guarded(&scratch, evaluate_all, &check, error);
    qs_pool_free(&scratch);
    *failed = (uint32_t)check.evaluated;
    return done;
}

bool qs_world_judge(const qs_world *world, qs_properties properties, int *failed, qs_properties *evaluated,
                    qs_text *why, qs_error *error)
{
    qs_pool scratch = {0};
    checking check = {qs_host_for(world, &scratch, QS_NONE), properties, 0, -1, error};
    check.host.why = why;
    const bool done = qs_guarded(&scratch, check_all, &check, error);
    qs_pool_free(&scratch);
    *failed = check.failed;
    if (evaluated)
        *evaluated |= check.evaluated;
    return done && (!why || qs_text_ok(why, error));
}

bool qs_world_check(const qs_world *world, uint32_t properties, int *failed, qs_text *why, qs_error *error)
{
    return qs_world_judge(world, properties | qs_property_bit(qs_asserts_index(world->model)), failed, NULL,
                          why, error);
}
