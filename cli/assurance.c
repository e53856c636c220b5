#include "cli/assurance.h"
#include "cli/output.h"
#include "cli/own/statics.h"
#include "cli/protocols.h"

#include <inttypes.h>
#include <stdio.h>

static bool is_taken(const qs_model *model, int kind)
{
    for (const qs_rule *rule = model->protocol->rules; rule->name; rule++)
        if (rule->flags & QS_TAKES && rule->message == kind)
            return true;
    return false;
}

/* A false guess is nobody's mistake, so it gets no warning. */
static unsigned declared_claims(const qs_details *details)
{
    return details->assumed.are_made ? QS_CLAIM_VIEWS | QS_CLAIM_SCREEN
                                     : QS_ALL_CLAIMS & ~(unsigned)QS_CLAIM_STALE_MESSAGES;
}

/* An object that gives the reason for each reduction that was considered and not used. */
static json_t *unused_reductions(bool *ok, const qs_details *details)
{
    json_t *reasons = json_object();
    const unsigned considered = details->false_claims | details->costly_claims | details->assumed.withheld;
    for (unsigned left = considered & ~(unsigned)(QS_CLAIM_VIEWS | QS_CLAIM_SCREEN); left; left &= left - 1) {
        const unsigned claim = left & -left;
        qs_json_set(
            ok, reasons, qs_claim_name(claim),
            qs_json_string(details->false_claims & claim    ? details->why_false[__builtin_ctz(claim)]
                           : details->costly_claims & claim ? "it would cost more time than it saves"
                           : claim == QS_REDUCE_SYMMETRY
                               ? "it cannot be tested in full with a history or over six actors; declare it "
                                 "with `reducible`"
                               : "a new property might read what it erases; declare it with `reducible`"));
    }
    return reasons;
}

void cli_print_choice_of_reductions(const qs_details *details)
{
    const char *name;
    json_t *reasons = unused_reductions(&(bool){true}, details), *reason;
    if (details->claims & QS_REDUCE_ALL && details->assumed.parent)
        printf("The reductions are inherited from %s, and passed their tests.\n", details->assumed.parent);
    else if (details->claims & QS_REDUCE_ALL && details->assumed.are_made)
        puts("The reductions were not declared, but passed their tests.");
    json_object_foreach(reasons, name, reason)
        printf("Not used: %s, since %s.\n", name, json_string_value(reason));
    json_decref(reasons);
}

static json_t *warnings_of(bool *ok, const qs_model *model, const qs_details *details)
{
    json_t *warnings = json_array();
    qs_text text = {0};
    for (unsigned left = details->false_claims & declared_claims(details); left; left &= left - 1) {
        qs_text_printf(&text, "%s is turned off, as what %s declares for it is false: %s",
                       qs_claim_name(left & -left), model->protocol->name,
                       details->why_false[__builtin_ctz(left)]);
        qs_json_push(ok, warnings, qs_json_take(&text));
    }
    for (uint32_t left = details->coverage.ignored_refutations; left; left &= left - 1) {
        qs_text_printf(&text,
                       "the property %s calls qs_refute and then returns true, which counts as holding; is a "
                       "`return` missing?",
                       qs_property_name(model, __builtin_ctz(left)));
        qs_json_push(ok, warnings, qs_json_take(&text));
    }
    for (int kind = 0; kind < model->message_count && !cli_is_built_in(model->spec); kind++) {
        if (is_taken(model, kind))
            continue;
        qs_text_printf(&text, "no rule takes %s, so such a message would wait for ever",
                       model->protocol->messages[kind].name);
        qs_json_push(ok, warnings, qs_json_take(&text));
    }
    if (cli_are_statics_unprotected())
        qs_json_push(ok, warnings,
                     json_string("a property or `draw` writes to a static variable, which threads share. "
                                 "After that, a rule that did so would not be noticed"));
    return warnings;
}

void cli_print_warnings(const qs_model *model, const qs_details *details)
{
    size_t at;
    json_t *warnings = warnings_of(&(bool){true}, model, details), *warning;
    json_array_foreach(warnings, at, warning)
        cli_warn("warning: %s", json_string_value(warning));
    json_decref(warnings);
}

static qs_properties unchecked_in(const qs_model *model)
{
    qs_properties unchecked = 0;
    for (int property = 0; property <= model->property_count; property++)
        unchecked |= qs_model_checks(model, property) ? 0 : qs_property_bit(property);
    return unchecked;
}

static void print_properties(const char *before, const qs_model *model, qs_properties properties,
                             const char *after)
{
    for (qs_properties left = properties; left; left &= left - 1)
        printf("%s%s%s", left == properties ? before : ", ", qs_property_name(model, __builtin_ctzll(left)),
               left & (left - 1) ? "" : after);
}

void cli_print_unchecked(const qs_model *model)
{
    print_properties("Not checked: ", model, unchecked_in(model), ". --property NAME checks one.\n");
}

void cli_print_never_evaluated(const qs_model *model, const qs_details *details)
{
    print_properties("Never evaluated: ", model, details->never_evaluated,
                     ". That is only for quiet states, in which no housekeeping step would change anything,\n"
                     "and no state was quiet. No other property failed.\n");
}

static void print_claims(qs_text *text, unsigned claims)
{
    for (unsigned left = claims; left; left &= left - 1)
        qs_text_printf(text, "%s%s", left == claims ? "" : ", ", qs_claim_name(left & -left));
}

static void print_exact_bounds(qs_text *text, const qs_model *model, const qs_int *bounds)
{
    const char *separator = "";
    for (int bound = 0; bound < model->bound_count; bound++) {
        if (!model->protocol->bounds[bound].is_budget && bound != QS_ACTORS_BOUND)
            continue;
        qs_text_printf(text, "%s--%s %" PRId64, separator, model->protocol->bounds[bound].name,
                       bounds[bound]);
        separator = " ";
    }
}

static void print_share(uint64_t some, uint64_t all, const char *things)
{
    if (some < all)
        printf("%s of the %s %s", cli_grouped(some).text, cli_grouped(all).text, things);
    else
        printf("all %s %s", cli_grouped(all).text, things);
}

void cli_print_testing(const qs_model *model, const qs_details *details)
{
    const qs_coverage *coverage = &details->coverage;
    qs_text text = {0};
    fputs("Declarations tested:\n  those about rules, in ", stdout);
    print_share(coverage->tested_situations, coverage->situations, "situations that a process met");
    print_claims(&text, coverage->tested_in_part);
    printf("%s%s%s\n", text.length ? " (" : "", qs_text_string(&text),
           text.length ? ": not every case of each)" : "");
    qs_text_reset(&text);
    print_claims(&text, details->claims);
    if (details->claims) {
        printf("  those about properties (%s), on ", qs_text_string(&text));
        print_share(coverage->tested_states, coverage->states, "states\n");
    }
    for (size_t at = 0; at < details->exact_bounds_count; at++) {
        qs_text_reset(&text);
        print_exact_bounds(&text, model, details->exact_bounds[at]);
        printf("  and by a search that relies on none of them, at %s\n", qs_text_string(&text));
    }
    qs_text_free(&text);
}

static void add_properties(bool *ok, json_t *json, const char *key, const qs_model *model,
                           qs_properties properties)
{
    json_t *names = qs_json_set(ok, json, key, json_array());
    for (; properties; properties &= properties - 1)
        qs_json_push(ok, names, qs_json_string(qs_property_name(model, __builtin_ctzll(properties))));
}

static void add_claims(bool *ok, json_t *json, const char *key, unsigned claims)
{
    json_t *names = qs_json_set(ok, json, key, json_array());
    for (; claims; claims &= claims - 1)
        qs_json_push(ok, names, json_string(qs_claim_name(claims & -claims)));
}

void cli_add_assurance(bool *ok, json_t *json, const qs_model *model, const qs_details *details)
{
    const qs_coverage *coverage = &details->coverage;
    add_properties(ok, json, "unchecked", model, unchecked_in(model));
    add_properties(ok, json, "never_evaluated", model, details->never_evaluated);
    json_t *missing =
        details->missing_witnesses ? qs_json_set(ok, json, "missing_witnesses", json_array()) : NULL;
    for (uint32_t left = details->missing_witnesses; left; left &= left - 1)
        qs_json_push(ok, missing, qs_json_string(model->protocol->witnesses[__builtin_ctz(left)]));
    qs_json_set(ok, json, "warnings", warnings_of(ok, model, details));
    add_claims(ok, json, "false_claims", details->false_claims);
    qs_json_set(ok, json, "unused_reductions", unused_reductions(ok, details));
    if (!coverage->states)
        return;
    json_t *tested = qs_json_set(
        ok, json, "tested",
        json_pack("{sI sI sI sI}", "situations", (json_int_t)coverage->tested_situations, "of_situations",
                  (json_int_t)coverage->situations, "states", (json_int_t)coverage->tested_states,
                  "of_states", (json_int_t)coverage->states));
    add_claims(ok, tested, "claims", details->claims);
    add_claims(ok, tested, "in_part", coverage->tested_in_part);
    json_t *exact = qs_json_set(ok, tested, "exactly_at", json_array());
    for (size_t at = 0; at < details->exact_bounds_count; at++) {
        qs_text text = {0};
        print_exact_bounds(&text, model, details->exact_bounds[at]);
        qs_json_push(ok, exact, qs_json_take(&text));
    }
}
