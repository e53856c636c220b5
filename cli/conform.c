#include "traces/conform/conform.h"
#include "cli/protocols.h"
#include "cli/report.h"
#include "model/clock.h"
#include "model/input.h"
#include "traces/finding.h"

#include <string.h>

static const char *const verdicts[] = {"conforms", "incomplete", "diverges"};
static const int statuses[] = {CLI_DONE, CLI_INCOMPLETE, CLI_REFUTED};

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

static json_t *as_json(const qs_log *log, const qs_conformance *result, int64_t id, double seconds)
{
    return json_pack("{sb ss ss sI sI sI sI sf so* ss* so* so* so* so* so* so*}", "conforms",
                     result->verdict == QS_CONFORMS, "verdict", verdicts[result->verdict], "protocol",
                     log->model.protocol->name, "events", (json_int_t)result->events, "logged_events",
                     (json_int_t)log->count, "collections", (json_int_t)result->collections, "sweeps",
                     (json_int_t)result->sweeps, "seconds", seconds, "line",
                     result->verdict == QS_DIVERGES ? json_integer(result->line) : NULL, "property",
                     result->property < 0 ? NULL : qs_property_name(&log->model, result->property), "why",
                     text_or_null(&result->why), "field", text_or_null(&result->field), "logged",
                     text_or_null(&result->logged), "modelled", text_or_null(&result->modelled), "history",
                     text_or_null(&result->history), "trace", id ? json_integer(id) : NULL);
}

static void print(const qs_log *log, const qs_conformance *result, double seconds)
{
    static const cli_style styles[] = {CLI_GOOD, CLI_UNSURE, CLI_BAD};
    printf("%s%s%s: ", cli_colour(styles[result->verdict]), verdicts[result->verdict], cli_colour(CLI_PLAIN));
    if (result->verdict == QS_DIVERGES) {
        printf("%s:%u: %s.\n", log->name, result->line, qs_text_string(&result->why));
        if (result->history.length)
            printf("The events that led there:\n%s", result->history.bytes);
        return;
    }
    if (result->verdict == QS_CUT_SHORT)
        printf("the log has no end, and of its %s events ", cli_grouped(log->count).text);
    printf("%s%s follow %s under %s delivery (%.2f s).\n", cli_grouped(result->events).text,
           result->verdict == QS_CONFORMS ? " events" : "", log->model.protocol->name,
           qs_delivery_name(log->model.delivery), seconds);
    fputs("Every guard and every logged state was checked, ", stdout);
    if (qs_model_property(&log->model, "sound") >= 0)
        printf("`sound` at %s collections, ", cli_grouped(result->collections).text);
    printf("and these %s times:", cli_grouped(result->sweeps).text);
    for (int property = 0; property < log->model.property_count; property++)
        if (qs_invariants_checked(&log->model) & QS_BIT(property))
            printf(" %s", qs_property_name(&log->model, property));
    puts(".");
}

static bool store(const cli_call *call, const qs_log *log, const qs_conformance *result, int64_t *id,
                  qs_error *error)
{
    qs_text why = {0};
    qs_text_printf(&why, "%s:%u: %s", log->name, result->line, qs_text_string(&result->why));
    json_t *trace = qs_conformance_trace(log, result, qs_text_string(&why), error);
    const bool ok =
        trace && qs_store_run(call->db, &log->model,
                              (qs_run_record){"conform", .verdict = "violated", .states = result->steps + 1,
                                              .depth = result->steps, .trace = trace},
                              id, error);
    json_decref(trace);
    qs_text_free(&why);
    return ok;
}

static int answer(const cli_call *call, const qs_log *log, const qs_conformance *result, double seconds)
{
    qs_error error;
    int64_t id = 0;
    const bool is_stored = result->verdict != QS_DIVERGES || store(call, log, result, &id, &error);
    if (!is_stored)
        cli_warn("%s", error.message);
    const int status = is_stored ? statuses[result->verdict] : CLI_BAD_INPUT;
    if (call->json)
        return cli_print_json(as_json(log, result, id, seconds), status);
    print(log, result, seconds);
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
    qs_log log = {0};
    qs_conformance result = {0};
    const qs_spec *spec = own ? cli_find_protocol(own, &error) : NULL;
    const bool ok = (spec || !own) && qs_store_accepts(call->db, &error) &&
                    qs_read_text(path, QS_LARGEST_LOG, &text, &error) &&
                    qs_log_read(&log, path, qs_text_string(&text), spec, find_built_in, &error) &&
                    apply_flags(call, &log.model, &error) && qs_conform(&log, &result, &error);
    const int status = ok ? answer(call, &log, &result, qs_now() - start) : cli_fail(call, &error);
    qs_conformance_free(&result);
    qs_log_free(&log);
    qs_text_free(&text);
    return status;
}

static const cli_flag flags[] = {
    {"variant", "V", "hold the log against this variant, or none, not the one that it names"},
    {"property", "NAME", "check this property, not the defaults; may be repeated"},
    {"protocol", "FILE", "hold it against a protocol of your own"},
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
