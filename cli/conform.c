#include "cli/origin.h"
#include "cli/protocols.h"
#include "cli/report.h"
#include "cli/stored.h"
#include "model/clock.h"
#include "model/input.h"
#include "traces/conform/explanation.h"
#include "traces/finding.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_TRIES = 1000 };

static const char *const verdicts[] = {"conforms", "incomplete", "diverges", "incomplete"};
static const int statuses[] = {CLI_DONE, CLI_INCOMPLETE, CLI_REFUTED, CLI_INCOMPLETE};

typedef struct answer {
    qs_log log;
    qs_conformance result;
    qs_explanation *explanation; /* NULL for a log of version 1 */
    uint64_t limit;
    double seconds;
} answer;

/* A log is data, so it must not choose code to run. */
static const qs_spec *find_built_in(const char *name, qs_error *error)
{
    if (!cli_is_protocol_file(name))
        return cli_find_protocol(name, error);
    qs_error_set(error, QS_BAD_INPUT, "a log cannot name a protocol's file; give that with --protocol");
    return NULL;
}

static json_t *text_or_null(const qs_text *text)
{
    return text->length ? qs_json_string(text->bytes) : NULL;
}

static json_t *search_as_json(const answer *found)
{
    if (!found->explanation)
        return NULL;
    const qs_explanation_summary *summary = qs_summary_of(found->explanation);
    json_t *inferred = json_object();
    for (int rule = 0; rule < found->log.model.rule_count; rule++)
        if (summary->inferred[rule])
            json_object_set_new(inferred, qs_rule_name(&found->log.model, rule),
                                json_integer((json_int_t)summary->inferred[rule]));
    return json_pack("{sI so sI sI sb}", "steps", (json_int_t)summary->steps, "inferred", inferred, "tries",
                     (json_int_t)summary->tries, "limit", (json_int_t)found->limit, "unexplained",
                     found->result.verdict == QS_UNEXPLAINED);
}

static json_t *as_json(const answer *found, int64_t id)
{
    const qs_log *log = &found->log;
    const qs_conformance *result = &found->result;
    return json_pack("{sb ss ss sI sI sI sI sf so* ss* so* so* so* so* so* so* so*}", "conforms",
                     result->verdict == QS_CONFORMS, "verdict", verdicts[result->verdict], "protocol",
                     log->model.protocol->name, "events", (json_int_t)result->events, "logged_events",
                     (json_int_t)log->count, "collections", (json_int_t)result->collections, "sweeps",
                     (json_int_t)result->sweeps, "seconds", found->seconds, "line",
                     result->why.length ? json_integer(result->line) : NULL, "property",
                     result->property < 0 ? NULL : qs_property_name(&log->model, result->property), "why",
                     text_or_null(&result->why), "field", text_or_null(&result->field), "logged",
                     text_or_null(&result->logged), "modelled", text_or_null(&result->modelled), "history",
                     text_or_null(&result->history), "trace", id ? json_integer(id) : NULL, "search",
                     search_as_json(found));
}

static void print_inferred(const answer *found)
{
    const qs_explanation_summary *summary = qs_summary_of(found->explanation);
    size_t shown = 0;
    printf("The run that the search found has %s steps", cli_grouped(summary->steps).text);
    for (int rule = 0; rule < found->log.model.rule_count; rule++)
        if (summary->inferred[rule])
            printf("%s%s %s",
                   shown++ ? ", " : ". These are not in the log: ", cli_grouped(summary->inferred[rule]).text,
                   qs_rule_name(&found->log.model, rule));
    puts(shown ? "." : ", and all are in the log.");
}

static void print_failure(const answer *found)
{
    const qs_conformance *result = &found->result;
    printf("%s%s:%u: %s.\n",
           result->verdict == QS_UNEXPLAINED ? "no run was found that explains "
           : result->verdict == QS_CUT_SHORT ? "the log has no end, and may lack the lines that explain "
                                             : "",
           found->log.name, result->line, qs_text_string(&result->why));
    if (result->history.length)
        printf("The events that led there:\n%s", result->history.bytes);
    if (found->explanation && result->property >= 0) {
        print_inferred(found);
        puts("The real run may have differed from it where the log is silent.");
    }
    if (result->verdict == QS_UNEXPLAINED && qs_summary_of(found->explanation)->is_out_of_tries)
        printf(
            "The search gave up after %s tries that explained no further line. Raise --limit, or log more.\n",
            cli_grouped(found->limit).text);
    else if (result->verdict == QS_UNEXPLAINED)
        puts("The log leaves too much open for the search to try every run. Log more, or set budgets in its "
             "header.");
}

static void print_properties(const qs_model *model, uint32_t properties, const char *quote)
{
    for (int property = 0; property < model->property_count; property++)
        if (properties & QS_BIT(property))
            printf(" %s%s%s", quote, qs_property_name(model, property), quote);
}

static void print(const answer *found)
{
    static const cli_style styles[] = {CLI_GOOD, CLI_UNSURE, CLI_BAD, CLI_UNSURE};
    const qs_model *model = &found->log.model;
    const qs_conformance *result = &found->result;
    printf("%s%s%s: ", cli_colour(styles[result->verdict]), verdicts[result->verdict], cli_colour(CLI_PLAIN));
    if (result->why.length) {
        print_failure(found);
        return;
    }
    if (result->verdict == QS_CUT_SHORT)
        printf("the log has no end, and of its %s events ", cli_grouped(found->log.count).text);
    printf(
        "%s%s follow %s under %s delivery (%.2f s).\n", cli_grouped(result->events).text,
        result->verdict == QS_CONFORMS ? " events" : "", model->protocol->name,
        qs_delivery_name(found->explanation ? qs_summary_of(found->explanation)->delivery : model->delivery),
        found->seconds);
    if (found->explanation)
        print_inferred(found);
    fputs("Every guard and every logged state was checked,", stdout);
    print_properties(model, qs_checked_at_collections(model), "`");
    if (qs_checked_at_collections(model))
        printf(" at %s collections,", cli_grouped(result->collections).text);
    printf(" and these %s times:", cli_grouped(result->sweeps).text);
    print_properties(model, qs_invariants_checked(model), "");
    puts(".");
}

static bool store(const cli_call *call, const answer *found, int64_t *id, qs_error *error)
{
    const qs_conformance *result = &found->result;
    qs_model model = found->log.model;
    qs_text why = {0};
    qs_text_printf(&why, "%s:%u: %s", found->log.name, result->line, qs_text_string(&result->why));
    if (found->explanation)
        model.delivery = qs_summary_of(found->explanation)->delivery;
    json_t *trace = found->explanation
                        ? qs_explanation_trace(found->explanation, result, qs_text_string(&why), error)
                        : qs_conformance_trace(&found->log, result, qs_text_string(&why), error);
    const bool ok = trace && cli_note_source(trace, cli_value(call, "protocol"), error) &&
                    cli_store(call, &model,
                              (qs_run_record){"conform", .verdict = "violated", .states = result->steps + 1,
                                              .depth = result->steps, .trace = trace},
                              NULL, id, error);
    json_decref(trace);
    qs_text_free(&why);
    return ok;
}

static int report(const cli_call *call, const answer *found)
{
    qs_error error;
    int64_t id = 0;
    const bool is_stored = found->result.verdict != QS_DIVERGES || store(call, found, &id, &error);
    if (!is_stored)
        cli_warn("%s", error.message);
    const int status = is_stored ? statuses[found->result.verdict] : CLI_BAD_INPUT;
    if (call->json)
        return cli_print_json(as_json(found, id), status);
    print(found);
    cli_print_stored(call, id);
    return status;
}

static bool apply_flags(const cli_call *call, qs_model *model, qs_error *error)
{
    for (size_t at = 0; at < call->setting_count; at++) {
        const cli_setting *setting = &call->settings[at];
        if ((strcmp(setting->name, "variant") == 0 || strcmp(setting->name, "property") == 0) &&
            !qs_model_set(model, setting->name, setting->value, error))
            return false;
    }
    return !model->settles ||
           QS_FAIL(error, QS_BAD_INPUT, "settles is about every run, so one log cannot show it");
}

static int run(const cli_call *call)
{
    const double start = qs_now();
    const char *path = call->operands[0], *own = cli_value(call, "protocol");
    qs_error error;
    qs_text text = {0};
    answer found = {.limit = QS_DEFAULT_TRIES};
    const qs_spec *spec = own ? cli_find_protocol(own, &error) : NULL;
    const bool ok = (spec || !own) &&
                    cli_number(call, "limit", LEAST_TRIES, INT64_MAX, &found.limit, &error) &&
                    cli_store_accepts(call, &error) && qs_read_text(path, QS_LARGEST_LOG, &text, &error) &&
                    qs_log_read(&found.log, path, qs_text_string(&text), spec, find_built_in, &error) &&
                    apply_flags(call, &found.log.model, &error) &&
                    qs_conform_within(&found.log, found.limit, &found.explanation, &found.result, &error);
    found.seconds = qs_now() - start;
    const int status = ok ? report(call, &found) : cli_fail(call, &error);
    qs_explanation_free(found.explanation);
    qs_conformance_free(&found.result);
    qs_log_free(&found.log);
    qs_text_free(&text);
    return status;
}

static const cli_flag flags[] = {
    {"variant", "V", "hold the log against this variant, or none, not the one that it names"},
    {"property", "NAME",
     "check this property, at each collection too, and not the defaults; may be repeated"},
    {"protocol", "FILE", "hold it against a protocol of your own"},
    {"limit", "N",
     "for a log of version 2, the tries in a row that may explain no further line (default 1000000)"},
    {0},
};

const cli_command cli_conform_command = {
    "conform",
    "FILE",
    "Hold a real run's log against the model.",
    "quiesce run churn --divide 1000 --record churn.jsonl && quiesce conform churn.jsonl",
    flags,
    1,
    1,
    .run = run};
