#include "cli/report.h"
#include "cli/assurance.h"
#include "traces/export.h"

#include <inttypes.h>
#include <stdio.h>

bool cli_has_rule(const qs_model *model, int rule)
{
    const bool has_common[] = {[QS_FLUSH] = model->delivery == QS_CAUSAL,
                               [QS_LOSE] = model->lose != QS_LOSES_NOTHING,
                               [QS_CRASH] = model->crash};
    return rule < model->rule_count || has_common[rule - model->rule_count];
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
    if (id)
        printf("\nStored as trace %" PRId64 " in %s, for `quiesce show %" PRId64
               "` and `quiesce replay %" PRId64 "`.\n",
               id, call->db, id, id);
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
    puts("Properties:");
    for (int property = 0; property <= model->property_count; property++)
        if (qs_model_checks(model, property))
            printf("  %s: %s\n", qs_property_name(model, property), qs_property_summary(model, property));
}

static void print_coverage(const qs_model *model, const qs_report *report)
{
    puts("Rules fired:");
    for (int rule = 0; rule < model->rule_count + QS_COMMON_RULES; rule++) {
        if (!cli_has_rule(model, rule))
            continue;
        printf("  %-12s %14s", qs_rule_name(model, rule), cli_grouped(report->fired[rule]).text);
        if (cli_never_fired(model, report, rule))
            printf("  %snever fired%s", cli_colour(CLI_UNSURE), cli_colour(CLI_PLAIN));
        puts(is_among(report->dead_rules, rule)     ? "  not tried: it changes only dead state"
             : is_among(report->silent_rules, rule) ? "  and more, merged into other steps"
                                                    : "");
    }
    if (model->witness_count)
        puts("Witnesses:");
    for (int at = 0; at < model->witness_count; at++)
        printf("  %s  %s\n", report->witnesses & QS_BIT(at) ? "seen    " : "not seen",
               model->protocol->witnesses[at]);
}

static void print_effort(const cli_question *question, const qs_report *report)
{
    if (question->runs) {
        printf("%s runs, %s steps in all, %.2f s.\n", cli_grouped(question->runs).text,
               cli_grouped(report->transitions).text, report->seconds);
        return;
    }
    qs_text reductions = {0};
    cli_name_reductions(&reductions, report->reductions);
    printf("%s states, depth %zu, %.2f s. Reductions: %s.\n", cli_grouped(report->states).text, report->depth,
           report->seconds, qs_text_string(&reductions));
    qs_text_free(&reductions);
    if (report->resumed_states)
        printf("%s of those states came from the checkpoint.\n", cli_grouped(report->resumed_states).text);
}

void cli_print_report(const cli_call *call, const cli_question *question, const qs_report *report,
                      const qs_details *details, const json_t *trace)
{
    static const cli_style styles[] = {CLI_GOOD, CLI_BAD, CLI_UNSURE, CLI_BOLD};
    qs_text arguments = {0};
    qs_model_print(&arguments, &question->model);
    printf("%s%s%s: %s\n", cli_colour(styles[report->verdict]), qs_verdict_name(report->verdict),
           cli_colour(CLI_PLAIN), qs_text_string(&arguments));
    qs_text_free(&arguments);
    print_effort(question, report);
    if (trace && report->verdict == QS_VIOLATED) {
        printf("%s: %s.\n%s breaks it, in %zu step%s:\n\n", qs_json_text(trace, "property"),
               qs_json_text(trace, "summary"), report->is_shortest ? "A shortest run" : "This run",
               qs_trace_steps(trace), qs_trace_steps(trace) == 1 ? "" : "s");
        cli_print_trace(trace);
        return;
    }
    if (report->verdict == QS_HOLDS)
        puts("The properties below are true in every run within these bounds. That is no proof for larger "
             "ones.");
    else if (report->verdict == QS_NOT_FOUND)
        puts("No random run broke a property. That does not show that they hold.");
    else if (details->never_evaluated)
        cli_print_never_evaluated(&question->model, details);
    else if (trace)
        printf("Stopped by %s before a violation of %s could be confirmed.\n", report->stopped_by,
               qs_json_text(trace, "property"));
    else if (question->runs || !report->states)
        printf("Stopped by %s.\n", report->stopped_by);
    else
        printf("Stopped by %s. Every state to depth %zu was checked; nothing is known of the rest.\n",
               report->stopped_by, report->depth);
    if (report->is_saved)
        puts("The same command resumes from the checkpoint.");
    if (trace) {
        cli_print_trace(trace);
        return;
    }
    print_scope(call, question);
    cli_print_unchecked(&question->model);
    print_coverage(&question->model, report);
    if (details->coverage.states)
        cli_print_testing(&question->model, details);
}
