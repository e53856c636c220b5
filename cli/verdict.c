#include "cli/verdict.h"
#include "cli/assurance.h"
#include "cli/fault.h"
#include "cli/files.h"
#include "cli/limits.h"
#include "cli/origin.h"
#include "cli/own/watchdog.h"
#include "cli/protocols.h"
#include "cli/report.h"
#include "traces/abridge.h"
#include "traces/configuration.h"
#include "traces/finding.h"

#include <stdlib.h>

static bool note_origin(const cli_call *call, cli_question *question, qs_error *error)
{
    bool ok = (question->origin = cli_new_origin(call, &question->model, question->source));
    if (question->from) {
        qs_json_set(&ok, question->origin, "from", qs_json_string(cli_value(call, "from")));
        qs_json_set(&ok, question->origin, "configuration", qs_configuration_json(question->from, error));
    }
    return ok || QS_FAIL_MEMORY(error);
}

bool cli_ask(const cli_call *call, cli_question *question, qs_error *error)
{
    const char *name = call->operands[0], *from = cli_value(call, "from");
    *question = (cli_question){.source = cli_is_protocol_file(name) ? realpath(name, NULL) : NULL};
    cli_note_input(from);
    return cli_model(call, name, &question->model, error) &&
           (!from || (question->from = qs_configuration_read(&question->model, from, error))) &&
           note_origin(call, question, error) &&
           (cli_store_accepts(call, error) || error->cause != QS_BAD_INPUT);
}

void cli_question_free(cli_question *question)
{
    qs_world_free(question->from);
    free(question->source);
    json_decref(question->origin);
    qs_text_free(&question->flags);
}

static void put_option(void *text, const char *option, const char *value)
{
    cli_put_flag(text, option, strcmp(option, "crash") == 0 ? NULL : value);
}

/* What must follow the command's name to repeat the search. */
static void print_arguments(qs_text *text, const cli_call *call, const cli_question *question,
                            const qs_details *details)
{
    const qs_model *model = &question->model;
    cli_put_word(text, question->source ? call->operands[0] : model->protocol->name);
    qs_model_options(model, put_option, text);
    if (question->from)
        cli_put_flag(text, "from", cli_value(call, "from"));
    qs_text_printf(text, "%s%s", question->flags.length ? " " : "", qs_text_string(&question->flags));
    if (!json_object_get(question->origin, "seed") && qs_model_bound(model, "engine") < 0)
        cli_put_flag(text, "engine", qs_engine_name(details->engine));
}

static json_t *command_json(const cli_call *call, const cli_question *question, const qs_text *arguments)
{
    qs_text line = {0};
    if (json_object_get(question->origin, "cflags")) {
        qs_text value = {0};
        cli_put_word(&value, qs_json_text(question->origin, "cflags"));
        qs_text_printf(&line, "QUIESCE_CFLAGS=%s ", qs_text_string(&value));
        qs_text_free(&value);
    }
    qs_text_printf(&line, "quiesce %s %s", call->command->name, qs_text_string(arguments));
    return qs_json_take(&line);
}

bool cli_check(const qs_model *model, const qs_check_options *options, qs_report *report, qs_error *error)
{
    qs_details details;
    const bool succeeded = qs_check_in_detail(
        model, options, &(qs_extra_options){cli_is_built_in(model->spec)}, report, &details, error);
    cli_print_warnings(model, &details);
    const qs_finding *found = &details.finding;
    if (found->kind == QS_CODE_FAILS) {
        json_decref(cli_tell_fault(&(cli_question){*model, (qs_world *)options->from}, error->message,
                                   &found->path, found->from));
        qs_error_set(error, error->cause, "the search has ended there");
    } else if (found->kind) {
        cli_warn("warning: %s may fail, but that could not be confirmed",
                 qs_property_name(model, found->property));
    }
    qs_details_free(&details);
    return succeeded;
}

static int status_of(const qs_model *model, const qs_report *report)
{
    static const int usual[] = {CLI_DONE, CLI_REFUTED, CLI_INCOMPLETE, CLI_DONE},
                     for_goal[] = {CLI_REFUTED, CLI_REFUTED, CLI_INCOMPLETE, CLI_INCOMPLETE};
    return cli_has_reached(model, report) ? CLI_DONE : (model->goal ? for_goal : usual)[report->verdict];
}

const char *cli_verdict_name(const qs_model *model, const qs_report *report)
{
    return cli_has_reached(model, report)               ? "reached"
           : model->goal && report->verdict == QS_HOLDS ? "unreachable"
                                                        : qs_verdict_name(report->verdict);
}

void cli_name_reductions(qs_text *text, unsigned reductions)
{
    qs_text_put(text, reductions ? "" : "none");
    for (unsigned left = reductions; left; left &= left - 1)
        qs_text_printf(text, "%s%s", left == reductions ? "" : ", ", qs_reduction_name(left & -left));
}

static void add_coverage(bool *ok, json_t *json, const qs_model *model, const qs_report *report)
{
    json_t *properties = qs_json_set(ok, json, "properties", json_array());
    for (int property = 0; property <= model->property_count; property++)
        if (qs_model_checks(model, property))
            qs_json_push(ok, properties, qs_json_string(qs_property_name(model, property)));
    json_t *reductions = qs_json_set(ok, json, "reductions", json_array());
    for (unsigned left = report->reductions; left; left &= left - 1)
        qs_json_push(ok, reductions, json_string(qs_reduction_name(left & -left)));
    json_t *fired = qs_json_set(ok, json, "fired", json_object()),
           *never = qs_json_set(ok, json, "never_fired", json_array());
    for (int rule = 0; rule < model->rule_count + QS_COMMON_RULES; rule++) {
        if (cli_has_rule(model, rule))
            qs_json_set(ok, fired, qs_rule_name(model, rule), json_integer((json_int_t)report->fired[rule]));
        if (cli_never_fired(model, report, rule))
            qs_json_push(ok, never, qs_json_string(qs_rule_name(model, rule)));
    }
    json_t *witnesses = qs_json_set(ok, json, "witnesses", json_object());
    for (int at = 0; at < model->witness_count; at++)
        if (cli_looks_for(model, at))
            qs_json_set(ok, witnesses, model->protocol->witnesses[at],
                        json_boolean(report->witnesses & QS_BIT(at)));
}

static void add_engine(bool *ok, json_t *json, const qs_model *model, const qs_details *details)
{
    qs_json_set(ok, json, "engine", json_string(qs_engine_name(details->engine)));
    if (details->exact_states >= INT64_MAX)
        qs_json_set(ok, json, "exact_states", json_string(cli_digits_of(details->exact_states, false).text));
    if (details->is_deeper)
        qs_json_set(ok, json, "deeper", json_true());
    json_t *sampled =
        details->sampled_witnesses ? qs_json_set(ok, json, "sampled_witnesses", json_array()) : NULL;
    for (uint32_t left = details->sampled_witnesses; left; left &= left - 1)
        qs_json_push(ok, sampled, qs_json_string(model->protocol->witnesses[__builtin_ctz(left)]));
}

static void add_trace(bool *ok, json_t *json, const json_t *trace, bool is_shortest, int64_t id)
{
    qs_json_set(ok, json, "property", json_string(qs_json_text(trace, "property")));
    qs_json_set(ok, json, "why", json_string(qs_json_text(trace, "why")));
    qs_json_set(ok, json, "steps", json_integer((json_int_t)qs_trace_steps(trace)));
    qs_json_set(ok, json, "shortest", json_boolean(is_shortest));
    qs_json_set(ok, json, "trace", id ? json_integer(id) : json_null());
    const char *const copied[] = {"start", "loop"};
    for (size_t at = 0; at < sizeof copied / sizeof *copied; at++)
        if (json_object_get(trace, copied[at]))
            qs_json_set(ok, json, copied[at], json_incref(json_object_get(trace, copied[at])));
    json_t *path = qs_json_set(ok, json, "path", json_array());
    for (size_t number = 1; number <= qs_trace_steps(trace); number++)
        qs_json_push(ok, path, json_incref(json_object_get(qs_trace_frame(trace, number), "script")));
}

static json_t *answer_json(const cli_question *question, const qs_report *report, const qs_details *details,
                           const json_t *trace, int64_t id, const char *failure)
{
    bool ok = true;
    qs_text arguments = {0};
    qs_model_print(&arguments, &question->model);
    json_t *json = json_pack(
        "{s:s,s:o,s:I,s:I,s:I,s:f,s:i,s:I}", "verdict", cli_verdict_name(&question->model, report),
        "arguments", qs_json_take(&arguments), "states", (json_int_t)report->states, "depth",
        (json_int_t)report->depth, "transitions", (json_int_t)report->transitions, "seconds", report->seconds,
        "threads", (int)report->threads, "peak_bytes", (json_int_t)report->peak_bytes);
    ok &= json_object_update_missing(json, question->origin) == 0;
    json_object_del(json, "source_from_store");
    add_coverage(&ok, json, &question->model, report);
    if (!question->runs)
        add_engine(&ok, json, &question->model, details);
    cli_add_assurance(&ok, json, &question->model, details);
    const struct {
        const char *key;
        uint64_t value;
    } extras[] = {{"runs", question->runs},
                  {"situations", details->simulated_situations},
                  {"resumed_states", report->resumed_states},
                  {"bytes_sent", report->bytes_sent},
                  {"cut_off", details->cut_off}};
    for (size_t at = 0; at < sizeof extras / sizeof *extras; at++)
        if (extras[at].value)
            qs_json_set(&ok, json, extras[at].key, json_integer((json_int_t)extras[at].value));
    if (report->stopped_by)
        qs_json_set(&ok, json, "stopped_by", json_string(report->stopped_by));
    if (failure)
        qs_json_set(&ok, json, "error", qs_json_string(failure));
    if (details->finding.kind == QS_CODE_FAILS)
        qs_json_set(&ok, json, "unfinished_call", qs_json_string(details->finding.fault.message));
    const char *doubt = qs_json_text(trace, "unconfirmed");
    json_t *holder =
        *doubt ? qs_json_set(&ok, json, "unconfirmed", json_pack("{ss}", "reason", doubt)) : json;
    if (trace)
        add_trace(&ok, holder, trace, report->is_shortest, id);
    return qs_json_finish(ok, json, &(qs_error){0});
}

static int tell_and_store(const cli_call *call, const cli_question *question, const qs_report *report,
                          const qs_details *details, const json_t *trace)
{
    qs_error error;
    qs_text arguments = {0};
    print_arguments(&arguments, call, question, details);
    json_object_set_new(question->origin, "command", command_json(call, question, &arguments));
    if (!json_object_get(question->origin, "seed"))
        json_object_set_new(question->origin, "engine", json_string(qs_engine_name(details->engine)));
    if (!call->json)
        cli_print_report(call, question, qs_text_string(&arguments), report, details, trace);
    qs_text reductions = {0};
    cli_name_reductions(&reductions, report->reductions);
    int64_t id;
    const qs_run_record run = {call->command->name,
                               .arguments = qs_text_string(&arguments),
                               .verdict = cli_verdict_name(&question->model, report),
                               qs_text_string(&reductions),
                               report->states,
                               report->depth,
                               report->seconds,
                               .trace = trace};
    const bool is_stored = cli_store(call, &question->model, run, question->origin, &id, &error);
    int status = is_stored ? status_of(&question->model, report) : CLI_BAD_INPUT;
    if (!is_stored)
        cli_warn("the result was not stored: %s", error.message);
    json_t *answer = call->json
                         ? answer_json(question, report, details, trace, id, is_stored ? NULL : error.message)
                         : NULL;
    if (!call->json)
        cli_print_stored(call, id);
    else if (question->answers && is_stored && answer)
        status =
            json_array_append_new(question->answers, answer) == 0 ? status : cli_print_json(NULL, status);
    else
        status = cli_print_json(answer, status);
    qs_text_free(&reductions);
    qs_text_free(&arguments);
    return status;
}

/* A violation is told even if its trace cannot be made, as when the spec's `draw` crashes. */
static int tell_without_trace(const cli_call *call, const cli_question *question, int property,
                              const qs_steps *path, const qs_world *from, qs_error *error)
{
    qs_error_locate(error, "%s fails, but its trace cannot be made",
                    qs_property_name(&question->model, property));
    return error->cause == QS_NO_MEMORY ? cli_fail(call, error)
                                        : cli_fail_after(call, question, error->message, path, from);
}

int cli_answer(const cli_call *call, const cli_question *question, qs_report *report,
               const qs_details *details, const qs_error *error)
{
    const qs_model *model = &question->model;
    const qs_finding *found = &details->finding;
    cli_end_search();
    cli_print_warnings(model, details);
    if (error && found->kind != QS_CODE_FAILS)
        return cli_fail(call, error);
    if (error && !cli_stop_that_ended_a_call())
        return cli_fail_after(call, question, error->message, &found->path, found->from);
    if (error) {
        /* The call may only have been slow, so this is a stop like any other. */
        json_decref(cli_tell_fault(question, error->message, &found->path, found->from));
        report->verdict = QS_INCOMPLETE;
        report->stopped_by = qs_stop_name(cli_stop_that_ended_a_call());
        report->depth -= report->depth > 0 && !question->runs;
    }
    qs_error failure;
    qs_allowance allowance = {cli_trace_bytes(), true};
    json_t *trace = report->verdict == QS_VIOLATED
                        ? qs_counterexample_within(model, question->source, question->from, &report->path,
                                                   report->property, report->loop, &allowance, &failure)
                        : NULL;
    qs_allowance_free(&allowance);
    if (report->verdict == QS_VIOLATED && !trace)
        return tell_without_trace(call, question, report->property, &report->path, NULL, &failure);
    if (found->kind == QS_PROPERTY_FAILS &&
        !(trace = qs_unconfirmed_counterexample(
              model, question->source, found->from ? found->from : question->from, &found->path,
              found->property,
              found->from ? "the search found this state, but not the steps that lead to it"
                          : "a reduced search found this run, which the exact model may not have",
              &failure)))
        return tell_without_trace(call, question, found->property, &found->path, found->from, &failure);
    const int status = tell_and_store(call, question, report, details, trace);
    json_decref(trace);
    return status;
}
