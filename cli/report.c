#include "cli/report.h"
#include "cli/assurance.h"
#include "model/start.h"
#include "traces/export.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

bool cli_has_rule(const qs_model *model, int rule)
{
    const bool has_common[] = {[QS_FLUSH] = model->delivery == QS_CAUSAL,
                               [QS_LOSE] = model->lose != QS_LOSES_NOTHING,
                               [QS_CRASH] = model->crash};
    return rule < model->rule_count ? !qs_is_start(model, rule) : has_common[rule - model->rule_count];
}

bool cli_looks_for(const qs_model *model, int witness)
{
    return !(qs_witnesses_among(model, ~qs_sought_witnesses(model)) & QS_BIT(witness));
}

static bool is_among(uint64_t rules, int rule)
{
    return rule < QS_MAX_RULES && rules & QS_RULE_BIT(rule);
}

bool cli_never_fired(const qs_model *model, const qs_report *report, int rule)
{
    return cli_has_rule(model, rule) && !report->fired[rule] &&
           !is_among(report->silent_rules | report->dead_rules, rule);
}

void cli_print_trace(const json_t *trace)
{
    qs_text text = {0};
    qs_export_text(&text, trace);
    fputs(qs_text_string(&text), stdout);
    qs_text_free(&text);
    fflush(stdout);
}

void cli_print_stored(const cli_call *call, int64_t id)
{
    qs_text operand = {0};
    qs_text_printf(&operand, "%" PRId64, id);
    if (cli_value(call, "db"))
        cli_put_flag(&operand, "db", call->db);
    if (id)
        printf("\nStored as trace %" PRId64 " in %s, for `quiesce show %s` and `quiesce replay %s`.\n", id,
               call->db, qs_text_string(&operand), qs_text_string(&operand));
    qs_text_free(&operand);
}

static void print_fairness(const qs_model *model)
{
    const qs_fairness *fairness = qs_fairness_of(model->protocol);
    puts(fairness->name ? "Weakly fair:" : "Weakly fair: no rule");
    for (; fairness->name; fairness++) {
        for (uint64_t left = fairness->rules; left; left &= left - 1)
            printf("%s%s", left == fairness->rules ? "  " : " or ",
                   qs_rule_name(model, __builtin_ctzll(left)));
        puts(fairness->for_each_process ? ", for each process" : "");
    }
}

static void print_scope(const cli_call *call, const cli_question *question)
{
    static const char *const deliveries[] = {
        "a rule's messages all arrive at once, in one mailbox for each receiver",
        "a rule's messages arrive one by one, in one mailbox for each receiver",
        "order is kept only between one sender and one receiver", "messages arrive in any order"};
    const qs_model *model = &question->model;
    puts("\nBounds:");
    for (int bound = 0; bound < model->bound_count; bound++)
        printf("  %s: %" PRId64 "\n", model->protocol->bounds[bound].summary, model->bounds[bound]);
    printf("  %s delivery: %s\n", qs_delivery_name(model->delivery), deliveries[model->delivery]);
    if (model->variant)
        printf("  variant %s: %s\n", qs_model_variant_name(model),
               model->protocol->variants[model->variant - 1].summary);
    if (model->lose != QS_LOSES_NOTHING)
        printf("  one %s may be lost\n", model->protocol->messages[model->lose].name);
    if (model->crash)
        puts("  one actor may crash");
    if (question->from)
        printf("  runs start from %s\n", cli_value(call, "from"));
    for (uint32_t left = qs_constraints_of(model); left; left &= left - 1)
        printf("  constraint %s: %s\n", qs_property_name(model, __builtin_ctz(left)),
               qs_property_summary(model, __builtin_ctz(left)));
    if (model->goal)
        return;
    puts(model->properties || model->settles ? "Properties:"
                                             : "Properties: only `asserts`, that no rule calls qs_refute");
    for (int property = 0; property <= model->property_count; property++)
        if (qs_model_checks(model, property))
            printf("  %s: %s\n", qs_property_name(model, property), qs_property_summary(model, property));
    if (qs_liveness_checked(model))
        print_fairness(model);
}

static void print_coverage(const qs_model *model, const qs_report *report, const qs_details *details)
{
    puts("Rules fired:");
    for (int rule = 0; rule < model->rule_count + QS_COMMON_RULES; rule++) {
        if (!cli_has_rule(model, rule))
            continue;
        printf("  %-12s %14s", qs_rule_name(model, rule), cli_grouped(report->fired[rule]).text);
        if (report->fired[rule] == INT64_MAX)
            fputs(" or more", stdout);
        if (cli_never_fired(model, report, rule))
            printf("  %snever fired%s", cli_colour(CLI_UNSURE), cli_colour(CLI_PLAIN));
        puts(is_among(report->dead_rules, rule)     ? "  not tried: it changes only dead state"
             : is_among(report->silent_rules, rule) ? "  and more, merged into other steps"
                                                    : "");
    }
    if (model->witness_count)
        puts("Witnesses:");
    for (int at = 0; at < model->witness_count; at++)
        printf("  %s  %s%s%s%s\n",
               report->witnesses & QS_BIT(at) ? "seen    "
               : cli_looks_for(model, at)     ? "not seen"
                                              : "skipped ",
               model->protocol->witnesses[at], *qs_witness_summary(model, at) ? ": " : "",
               qs_witness_summary(model, at),
               details->sampled_witnesses & QS_BIT(at)
                   ? " (it has no view, so only a sample of states was tried)"
                   : "");
}

static void print_effort(const cli_question *question, const qs_report *report, const qs_details *details)
{
    if (question->runs) {
        printf("%s runs, %s steps in all, %.2f s. About %s distinct local situations.\n",
               cli_grouped(question->runs).text, cli_grouped(report->transitions).text, report->seconds,
               cli_grouped(details->simulated_situations).text);
        return;
    }
    qs_text reductions = {0};
    cli_name_reductions(&reductions, report->reductions);
    printf("%s state%s, depth %s%zu, %.2f s. Reductions: %s. Engine: %s.\n",
           cli_grouped(report->states == INT64_MAX ? details->exact_states : report->states).text,
           report->states == 1 ? "" : "s", details->is_deeper ? "over " : "", report->depth, report->seconds,
           qs_text_string(&reductions), qs_engine_name(details->engine));
    qs_text_free(&reductions);
    if (report->resumed_states)
        printf("%s of those states came from the checkpoint.\n", cli_grouped(report->resumed_states).text);
}

static void print_run(const qs_model *model, const qs_report *report, const json_t *trace)
{
    const char *summary = qs_json_text(trace, "summary");
    printf("%s%s%s.\n%s %s it, in %zu step%s:\n\n", qs_json_text(trace, "property"), *summary ? ": " : "",
           summary, report->is_shortest ? "A shortest run" : "This run",
           cli_has_reached(model, report) ? "reaches" : "breaks", qs_trace_steps(trace),
           qs_trace_steps(trace) == 1 ? "" : "s");
    cli_print_trace(trace);
}

static void print_meaning(const cli_question *question, const qs_report *report, const qs_details *details,
                          const json_t *trace)
{
    const qs_model *model = &question->model;
    const char *goal = model->goal ? qs_property_name(model, qs_goal_index(model)) : NULL;
    if (goal && report->verdict != QS_INCOMPLETE)
        printf(report->verdict == QS_HOLDS ? "No run within these bounds reaches %s.\n"
                                           : "No random run reached %s.\n",
               goal);
    else if (report->verdict == QS_HOLDS)
        puts("The properties below are true in every run within these bounds. That is no proof for larger "
             "ones.");
    else if (report->verdict == QS_NOT_FOUND)
        puts("No random run broke a property. That does not show that they hold.");
    else if (details->never_evaluated)
        cli_print_never_evaluated(model, details);
    else if (details->missing_witnesses)
        printf("The required witness %s was not seen. No property failed, but the runs that matter may be "
               "missing.\n",
               model->protocol->witnesses[__builtin_ctz(details->missing_witnesses)]);
    else if (strcmp(report->stopped_by, QS_ALL_CUT_OFF) == 0)
        puts("Every first state is outside the constraint, so no step was taken.");
    else if (strcmp(report->stopped_by, QS_AFTER_ASSERTION) == 0)
        puts("No property failed, but no run was followed past a step that breaks `asserts`.");
    else if (trace)
        printf("Stopped by %s before a violation of %s could be confirmed.\n", report->stopped_by,
               qs_json_text(trace, "property"));
    else if (question->runs || !report->states)
        printf("Stopped by %s.\n", report->stopped_by);
    else
        printf("Stopped by %s. Every state to depth %zu was checked%s; nothing is known of the rest.\n",
               report->stopped_by, report->depth,
               qs_liveness_checked(model) || model->settles ? ", though not for properties of runs" : "");
    if (details->cut_off)
        printf("The constraint cut off %s more state%s. No run was followed from there, and the invariants "
               "were tested there,\nexcept any that are only for quiet states.\n",
               cli_grouped(details->cut_off).text, details->cut_off == 1 ? "" : "s");
}

void cli_print_report(const cli_call *call, const cli_question *question, const char *arguments,
                      const qs_report *report, const qs_details *details, const json_t *trace)
{
    static const cli_style styles[] = {CLI_GOOD, CLI_BAD, CLI_UNSURE, CLI_BOLD};
    const qs_model *model = &question->model;
    const cli_style style = cli_has_reached(model, report)               ? CLI_GOOD
                            : model->goal && report->verdict == QS_HOLDS ? CLI_BAD
                                                                         : styles[report->verdict];
    printf("%s%s%s: %s\n", cli_colour(style), cli_verdict_name(model, report), cli_colour(CLI_PLAIN),
           arguments);
    print_effort(question, report, details);
    if (question->source)
        printf("The protocol in that file is %s%s%s.\n", model->protocol->name,
               json_object_get(question->origin, "cflags") ? ", compiled with QUIESCE_CFLAGS " : "",
               qs_json_text(question->origin, "cflags"));
    if (trace && report->verdict == QS_VIOLATED) {
        cli_print_choice_of_reductions(details);
        print_run(model, report, trace);
        return;
    }
    print_meaning(question, report, details, trace);
    if (report->is_saved)
        puts("The same command resumes from the checkpoint.");
    if (trace) {
        cli_print_trace(trace);
        return;
    }
    cli_print_choice_of_reductions(details);
    print_scope(call, question);
    cli_print_unchecked(&question->model);
    print_coverage(&question->model, report, details);
    if (details->coverage.states)
        cli_print_testing(&question->model, details);
}
