#include "traces/replay.h"
#include "cli/limits.h"
#include "cli/origin.h"
#include "cli/protocols.h"
#include "cli/replay_runtime.h"
#include "cli/report.h"
#include "cli/stored.h"
#include "model/input.h"
#include "traces/abridge.h"
#include "traces/export.h"

#include <stdio.h>

static void print_replay(const cli_call *call, const json_t *trace, const qs_replay *replay)
{
    const char *property = qs_json_text(trace, "property");
    const bool is_goal = json_object_get(trace, "reached");
    printf("%s%s%s: the rules took %zu of the %zu steps.\n", cli_colour(CLI_BOLD),
           replay->is_reproduced ? "reproduced" : "not reproduced", cli_colour(CLI_PLAIN), replay->steps,
           qs_trace_steps(trace));
    if (replay->has_parted)
        printf("The runs part at step %zu: %s.\n", replay->parted_at, qs_text_string(&replay->difference));
    else
        puts(qs_is_abridged(trace) ? "The trace is abridged, and every state that it has is the same."
                                   : "Every state equals the stored one.");
    if (*qs_json_text(trace, "source") && !cli_value(call, "protocol"))
        printf("The rules are those of %s.\n", qs_json_text(trace, "source"));
    if (replay->still_fails)
        printf("%s%s%s.\n", property,
               !replay->has_parted ? qs_trace_outcome(trace)
               : is_goal           ? " is reached all the same"
                                   : " fails all the same",
               replay->has_parted ? "" : qs_json_text(trace, "why"));
    else if (*property && !replay->is_reproduced)
        printf("%s %s in this run. Only `quiesce check` covers the others.\n", property,
               is_goal ? "is not reached" : "does not fail");
}

static int replay_on_model(const cli_call *call, const json_t *trace, qs_model *model)
{
    qs_error error;
    qs_replay replay;
    const bool has_changed = cli_warn_if_rules_changed(call, trace, model);
    const bool is_run = qs_replay_trace(
        trace, model, cli_value(call, "variant") || cli_value(call, "protocol"), &replay, &error);
    int status = !is_run ? cli_fail(call, &error) : replay.is_reproduced ? CLI_DONE : CLI_REFUTED;
    if (is_run && call->json)
        status = cli_print_json(
            json_pack(
                "{s:b,s:b,s:I,s:b,s:o,s:o}", "reproduced", replay.is_reproduced, "rules_changed", has_changed,
                "steps", (json_int_t)replay.steps, "fails", replay.still_fails, "parted_at",
                replay.has_parted ? json_integer((json_int_t)replay.parted_at) : json_null(), "difference",
                qs_json_string(replay.has_parted ? qs_text_string(&replay.difference) : NULL)),
            status);
    else if (is_run)
        print_replay(call, trace, &replay);
    qs_text_free(&replay.difference);
    return status;
}

static int replay_stored(const cli_call *call, bool on_runtime)
{
    qs_error error;
    qs_model model;
    json_t *trace = cli_load_trace(call, &error);
    const int status = !trace || !cli_trace_model(call, trace, &model, &error) ? cli_fail(call, &error)
                       : on_runtime ? cli_replay_on_runtime(call, trace, &model)
                                    : replay_on_model(call, trace, &model);
    json_decref(trace);
    return status;
}

static int tell_script(const cli_call *call, const qs_script *script)
{
    qs_error error;
    const json_t *trace = script->recorder.trace;
    const size_t steps = qs_trace_steps(trace);
    const bool is_reproduced = !script->complaint.length;
    if (!call->json) {
        cli_print_trace(trace);
        if (*qs_json_text(trace, "source"))
            printf("\nThe rules are those of %s.", qs_json_text(trace, "source"));
        if (is_reproduced)
            printf("\nreproduced: %zu steps, and %zu expectations met.\n", steps, script->expectations);
        else
            printf("\nnot reproduced: %s\n", script->complaint.bytes);
    }
    int64_t id = 0;
    const qs_run_record record = {"replay",
                                  .verdict = json_object_get(trace, "reached")  ? "reached"
                                             : *qs_json_text(trace, "property") ? "violated"
                                                                                : "not-found",
                                  .states = steps + 1, .depth = steps, .trace = trace};
    if (cli_value(call, "save") && !cli_store(call, &script->model, record, NULL, &id, &error))
        return cli_fail(call, &error);
    const int status = is_reproduced ? CLI_DONE : CLI_REFUTED;
    if (call->json)
        return cli_print_json(json_pack("{s:b,s:I,s:I,s:O*,s:o*,s:o*}", "reproduced", is_reproduced, "steps",
                                        (json_int_t)steps, "expectations", (json_int_t)script->expectations,
                                        "property", json_object_get(trace, "property"), "difference",
                                        is_reproduced ? NULL : qs_json_string(script->complaint.bytes),
                                        "trace", id ? json_integer(id) : NULL),
                              status);
    cli_print_stored(call, id);
    return status;
}

static int replay_script(const cli_call *call, bool on_runtime)
{
    qs_error error;
    qs_text text = {0};
    qs_script script = {cli_value(call, "script"), cli_value(call, "variant"), cli_find_protocol};
    qs_allowance allowance = {cli_trace_bytes(), cli_value(call, "save")};
    const bool is_run = qs_read_text(script.path, QS_MOST_SCRIPT_BYTES, &text, &error) &&
                        qs_script_run_within(&script, qs_text_string(&text), &allowance, &error);
    qs_allowance_free(&allowance);
    const int status = !is_run ? cli_fail(call, &error)
                       : on_runtime && !script.complaint.length
                           ? cli_replay_on_runtime(call, script.recorder.trace, &script.model)
                           : tell_script(call, &script);
    qs_script_free(&script);
    qs_text_free(&text);
    return status;
}

static int run(const cli_call *call)
{
    qs_error error;
    int on_runtime = false;
    const bool has_script = cli_value(call, "script");
    const bool ok =
        cli_choice(call, "on", (const char *const[]){"model", "runtime", NULL}, &on_runtime, &error) &&
        (has_script != (call->operand_count == 1) ||
         QS_FAIL(&error, QS_BAD_INPUT, "replay needs either an ID or --script FILE")) &&
        (!cli_value(call, has_script ? "protocol" : "save") ||
         QS_FAIL(&error, QS_BAD_INPUT, "--save goes with --script, and --protocol with an ID"));
    return !ok          ? cli_fail(call, &error)
           : has_script ? replay_script(call, on_runtime)
                        : replay_stored(call, on_runtime);
}

static const cli_flag flags[] = {
    {"script", "FILE", "run this script, not a stored trace"},
    {"variant", "V", "use this variant, or none, and say where the runs part"},
    {"protocol", "FILE", "use the rules in this file, such as a repair of your own protocol"},
    {"on", "WHERE", "model (default) or runtime"},
    {"save", NULL, "store the script's trace"},
    {0},
};

const cli_command cli_replay_command = {"replay",
                                        "[ID]",
                                        "Run a stored trace or a script through the rules again.",
                                        "quiesce replay 1 --variant none",
                                        flags,
                                        0,
                                        1,
                                        .run = run};
