#include "cli/dot/layout.h"
#include "cli/files.h"
#include "cli/limits.h"
#include "cli/origin.h"
#include "cli/output.h"
#include "cli/script.h"
#include "cli/stored.h"
#include "traces/abridge.h"
#include "traces/configuration.h"
#include "traces/export.h"

enum { TEXT, HTML, ITF, DOT, MERMAID, SCRIPT, STATE, GRAPH, SVG, PNG, PDF };
static const char *const formats[] = {"text",  "html",  "itf", "dot", "mermaid", "script",
                                      "state", "graph", "svg", "png", "pdf",     NULL};

enum { MERMAID_CHARACTERS = 50000 };

typedef struct request {
    const char *output, *image;
    int format; /* an image's is that of the DOT that it is drawn from */
    uint64_t step;
} request;

static int format_by_suffix(const char *output)
{
    static const struct {
        const char *suffix;
        int format;
    } known[] = {{".html", HTML},     {".htm", HTML},  {".itf.json", ITF}, {".itf", ITF},
                 {".dot", DOT},       {".gv", DOT},    {".mmd", MERMAID},  {".mermaid", MERMAID},
                 {".script", SCRIPT}, {".json", STATE}};
    for (size_t at = 0; at < sizeof known / sizeof *known; at++)
        if (cli_has_suffix(output, known[at].suffix))
            return known[at].format;
    return TEXT;
}

static bool read_request(const cli_call *call, const json_t *trace, request *asked, qs_error *error)
{
    const bool has_step = cli_value(call, "step"), has_format = cli_value(call, "format");
    const char *output = cli_value(call, "output");
    *asked = (request){output, has_format ? NULL : cli_image_format(output), format_by_suffix(output),
                       qs_trace_steps(trace)};
    if (!cli_choice(call, "format", formats, &asked->format, error) ||
        !cli_number(call, "step", 0, asked->step, &asked->step, error))
        return false;
    asked->image = asked->format >= SVG ? formats[asked->format] : asked->image;
    if (asked->image || (asked->format == DOT && !has_format))
        asked->format = has_step ? GRAPH : DOT;
    return (asked->format >= STATE || !has_step ||
            QS_FAIL(error, QS_BAD_INPUT, "--step goes with --format state or graph, or with an image")) &&
           cli_may_write(call, "--output", output, error) &&
           cli_may_print_image(call, asked->image, output, error);
}

/* An abridged trace gets the states that the format needs from the rules. */
static bool restore_states(const cli_call *call, json_t *trace, const request *asked, qs_error *error)
{
    const bool needs_all = asked->format == HTML || asked->format == ITF;
    if (!qs_is_abridged(trace) ||
        (!needs_all &&
         (asked->format < STATE || json_object_get(qs_trace_frame(trace, asked->step), "state"))))
        return true;
    qs_model model;
    qs_recorder recorder = {0};
    qs_allowance allowance = {needs_all ? cli_trace_bytes() : 0, needs_all};
    bool ok =
        cli_trace_model(call, trace, &model, error) &&
        (!cli_warn_if_rules_changed(call, trace, &model) ||
         QS_FAIL(error, QS_BAD_INPUT, "the trace is abridged, and only its own rules can give its states")) &&
        qs_recorder_retake(&recorder, &model, trace, asked->step, &allowance, error) &&
        qs_recorder_finish(&recorder, error) &&
        (!needs_all || !qs_is_abridged(recorder.trace) ||
         QS_FAIL(error, QS_PAST_LIMIT,
                 "%s needs every state, and this run has too many or too large ones; `--format state "
                 "--step N` gives one",
                 formats[asked->format]));
    if (ok && needs_all) {
        json_object_del(trace, "abridged");
        json_object_set(trace, "frames", json_object_get(recorder.trace, "frames"));
    } else if (ok) {
        json_array_set(json_object_get(trace, "frames"), asked->step,
                       qs_trace_frame(recorder.trace, asked->step));
    }
    qs_allowance_free(&allowance);
    qs_recorder_close(&recorder);
    return ok;
}

/* A large state is written on one line if only that fits the limit of `--from`. */
static bool render_state(qs_text *text, const json_t *state, qs_error *error)
{
    qs_json_print(text, state, JSON_INDENT(2));
    if (text->length >= QS_LARGEST_CONFIGURATION) {
        qs_text_reset(text);
        qs_json_print(text, state, JSON_COMPACT);
    }
    qs_text_put(text, "\n");
    if (text->length > QS_LARGEST_CONFIGURATION)
        cli_warn("warning: the state is larger than the %d MiB that --from reads",
                 QS_LARGEST_CONFIGURATION >> 20);
    return qs_text_ok(text, error);
}

static bool render(qs_text *text, const json_t *trace, const request *asked, qs_error *error)
{
    static void (*const whole[])(qs_text *, const json_t *) = {qs_export_text, qs_export_html, qs_export_itf,
                                                               qs_export_dot, qs_export_mermaid};
    if (asked->format == SCRIPT)
        return cli_export_script(text, trace, asked->output, error);
    if (asked->format == STATE)
        return render_state(text, json_object_get(qs_trace_frame(trace, asked->step), "state"), error);
    if (asked->format == TEXT) {
        qs_text_put_line(text,
                         qs_json_text(trace, json_object_get(trace, "command") ? "command" : "arguments"));
        qs_text_put(text, "\n\n");
    }
    if (asked->format == GRAPH)
        qs_export_graph(text, trace, asked->step);
    else
        whole[asked->format](text, trace);
    if (asked->format == MERMAID && text->length > MERMAID_CHARACTERS)
        cli_warn("warning: the chart has %s characters, and Mermaid draws only %s unless its maxTextSize is "
                 "raised",
                 cli_grouped(text->length).text, cli_grouped(MERMAID_CHARACTERS).text);
    return !asked->image || cli_lay_out(text, asked->image, error);
}

static int run(const cli_call *call)
{
    qs_error error;
    request asked = {0};
    qs_text text = {0};
    json_t *trace =
        cli_choice(call, "format", formats, &asked.format, &error) ? cli_load_trace(call, &error) : NULL;
    bool ok = trace && read_request(call, trace, &asked, &error) &&
              restore_states(call, trace, &asked, &error) && render(&text, trace, &asked, &error);
    const bool is_in_json = call->json && cli_is_standard_stream(asked.output);
    if (ok && cli_source_has_changed(qs_json_text(trace, "source"), trace))
        cli_warn("warning: %s has changed since the trace was stored", qs_json_text(trace, "source"));
    ok = ok && (is_in_json || (asked.image ? cli_write_image : cli_write)(asked.output, &text, &error));
    if (ok && call->json) {
        qs_json_set(&ok, trace, "steps", json_integer((json_int_t)qs_trace_steps(trace)));
        if (is_in_json)
            qs_json_set(&ok, trace, "output", qs_json_take(&text));
        ok = ok || QS_FAIL_MEMORY(&error);
    }
    const int status = !ok          ? cli_fail(call, &error)
                       : call->json ? cli_print_json(json_incref(trace), CLI_DONE)
                                    : CLI_DONE;
    qs_text_free(&text);
    json_decref(trace);
    return status;
}

static const cli_flag flags[] = {
    {"format", "F",
     "text, html, itf, dot, svg, png, pdf, mermaid or script; or one state as state (JSON) or graph (DOT). "
     "Default: by --output's suffix, or text"},
    {"step", "N", "the state after this step (default: the last)"},
    {"output", "FILE", "write here, not to standard output"},
    {0},
};

const cli_command cli_show_command = {
    "show", "ID",      "Show or export a stored trace.", "quiesce show 1 --output trace.html", flags, 1,
    1,      .run = run};
