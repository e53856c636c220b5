#include "cli/claims/claim.h"
#include "cli/limits.h"
#include "cli/origin.h"
#include "cli/protocols.h"
#include "cli/verdict.h"
#include "model/reducible.h"
#include "model/start.h"
#include "traces/finding.h"

#include <string.h>
#include <strings.h>

enum { MOST_WORDS = 32, LONGEST_OPTIONS = 256 };

typedef struct finding {
    qs_verdict verdict;
    uint64_t states;
    size_t steps;
    int64_t trace;
    const char *stopped_by;
} finding;

typedef struct tally {
    size_t holds, refuted, incomplete, surprises;
} tally;

static bool model_of(const cli_call *call, const cli_claim *claim, qs_model *model, qs_error *error)
{
    char options[LONGEST_OPTIONS], *words[MOST_WORDS], *rest;
    int count = 0;
    snprintf(options, sizeof options, "%s", claim->options);
    for (char *word = strtok_r(options, " ", &rest); word && count < MOST_WORDS;
         word = strtok_r(NULL, " ", &rest))
        words[count++] = word;
    cli_call row;
    const bool ok = cli_parse(&(cli_command){call->command->name, .takes_model_options = true}, count, words,
                              &row, error) &&
                    cli_model(&row, claim->protocol, model, error);
    cli_call_free(&row);
    return ok;
}

static bool decide(const cli_call *call, const cli_claim *claim, const qs_check_options *options,
                   finding *found, qs_error *error)
{
    qs_model model;
    qs_report report = {0};
    qs_text reductions = {0}, arguments = {0};
    json_t *trace = NULL;
    bool ok =
        model_of(call, claim, &model, error) && cli_check(&model, options, &report, error) &&
        (report.verdict != QS_VIOLATED ||
         (trace = qs_counterexample(&model, NULL, NULL, &report.path, report.property, report.loop, error)));
    *found = (finding){report.verdict, report.states,
                       report.path.count - qs_start_steps(&model, &report.path), 0, report.stopped_by};
    cli_name_reductions(&reductions, report.reductions);
    if (ok)
        qs_model_print(&arguments, &model);
    ok = ok &&
         cli_store(call, &model,
                   (qs_run_record){"audit", .arguments = qs_text_string(&arguments),
                                   .verdict = qs_verdict_name(report.verdict), qs_text_string(&reductions),
                                   report.states, report.depth, report.seconds, .trace = trace},
                   NULL, &found->trace, error);
    qs_text_free(&arguments);
    qs_text_free(&reductions);
    json_decref(trace);
    qs_report_free(&report);
    return ok;
}

static bool is_surprise(const cli_claim *claim, const finding *found)
{
    return found->verdict != QS_INCOMPLETE && (found->verdict == QS_HOLDS) != claim->documented_to_hold;
}

static void print_row(const cli_claim *claim, const finding *found)
{
    char result[80] = "incomplete";
    if (found->stopped_by)
        snprintf(result, sizeof result, "incomplete: stopped by %s", found->stopped_by);
    if (found->verdict == QS_HOLDS)
        snprintf(result, sizeof result, "holds up to these bounds");
    if (found->verdict == QS_VIOLATED)
        snprintf(result, sizeof result,
                 found->trace ? "refuted in %zu step%s (trace %lld)" : "refuted in %zu step%s", found->steps,
                 found->steps == 1 ? "" : "s", (long long)found->trace);
    printf("%-25s %s\n  %s%-31s%s %s %s%s\n", claim->source, claim->statement,
           cli_colour(found->verdict == QS_HOLDS      ? CLI_GOOD
                      : found->verdict == QS_VIOLATED ? CLI_BAD
                                                      : CLI_UNSURE),
           result, cli_colour(CLI_PLAIN), claim->protocol, claim->options,
           is_surprise(claim, found) ? "  <- the docs say otherwise" : "");
    fflush(stdout);
}

static json_t *row_json(const cli_claim *claim, const finding *found)
{
    const bool is_refuted = found->verdict == QS_VIOLATED;
    return json_pack("{ss ss ss ss ss sI so* so* sb ss*}", "source", claim->source, "claim", claim->statement,
                     "protocol", claim->protocol, "options", claim->options, "verdict",
                     qs_verdict_name(found->verdict), "states", (json_int_t)found->states, "steps",
                     is_refuted ? json_integer((json_int_t)found->steps) : NULL, "trace",
                     found->trace ? json_integer(found->trace) : NULL, "as_documented",
                     !is_surprise(claim, found), "stopped_by", found->stopped_by);
}

static bool go_through(const cli_call *call, json_t *rows, tally *sum, qs_error *error)
{
    uint64_t threads = 0;
    const qs_spec *only = call->operand_count ? cli_find_protocol(call->operands[0], error) : NULL;
    if ((call->operand_count && !only) || !cli_number(call, "threads", 1, QS_MAX_THREADS, &threads, error) ||
        !cli_store_accepts(call, error))
        return false;
    const qs_check_options options = {
        .reductions = QS_REDUCE_ALL, .threads = (unsigned)threads, .interrupt = cli_catch_interrupts()};
    bool ok = true;
    for (const cli_claim *claim = cli_claims; claim->source && ok && !sum->incomplete; claim++) {
        finding found;
        if (only && strcmp(only->protocol->name, claim->protocol) != 0)
            continue;
        if (!decide(call, claim, &options, &found, error))
            return false;
        ++*(found.verdict == QS_HOLDS      ? &sum->holds
            : found.verdict == QS_VIOLATED ? &sum->refuted
                                           : &sum->incomplete);
        sum->surprises += is_surprise(claim, &found);
        qs_json_push(&ok, rows, row_json(claim, &found));
        if (!call->json)
            print_row(claim, &found);
    }
    return ok ? json_array_size(rows) ||
                    QS_FAIL(error, QS_BAD_INPUT, "there are no claims about that protocol")
              : QS_FAIL_MEMORY(error);
}

static int run(const cli_call *call)
{
    qs_error error;
    tally sum = {0};
    json_t *rows = json_array();
    if (!go_through(call, rows, &sum, &error)) {
        json_decref(rows);
        return cli_fail(call, &error);
    }
    const int status = sum.surprises ? CLI_REFUTED : sum.incomplete ? CLI_INCOMPLETE : CLI_DONE;
    if (call->json)
        return cli_print_json(json_pack("{so sI sI sb}", "claims", rows, "holds", (json_int_t)sum.holds,
                                        "refuted", (json_int_t)sum.refuted, "complete", !sum.incomplete),
                              status);
    json_decref(rows);
    printf("\n%zu %s bounds, and %zu %s refuted%s. `quiesce show N` gives a trace.\n", sum.holds,
           sum.holds == 1 ? "claim holds up to its" : "claims hold up to their", sum.refuted,
           sum.refuted == 1 ? "is" : "are", sum.incomplete ? "; the audit was stopped" : "");
    return status;
}

static const cli_flag flags[] = {{"threads", "T", "default: all cores"}, {0}};

const cli_command cli_audit_command = {
    "audit", "[PROTOCOL]", "Check each claim that the papers make.", "quiesce audit", flags, 0,
    1,       .run = run};
