#include "cli/output.h"
#include "cli/stored.h"
#include "traces/export.h"

enum { TEXT, HTML, ITF, DOT, MERMAID, SCRIPT, STATE, GRAPH };
static const char *const formats[] = {"text",   "html",  "itf",   "dot", "mermaid",
                                      "script", "state", "graph", NULL};

static void render(qs_text *text, const json_t *trace, int format, size_t step)
{
    static void (*const whole[])(qs_text *, const json_t *) = {
        qs_export_text, qs_export_html, qs_export_itf, qs_export_dot, qs_export_mermaid, qs_export_script};
    if (format == TEXT)
        qs_text_printf(text, "%s\n\n", qs_json_text(trace, "arguments"));
    if (format == STATE) {
        qs_json_print(text, json_object_get(qs_trace_frame(trace, step), "state"), JSON_INDENT(2));
        qs_text_put(text, "\n");
    } else if (format == GRAPH) {
        qs_export_graph(text, trace, step);
    } else {
        whole[format](text, trace);
    }
}

static int run(const cli_call *call)
{
    qs_error error;
    int format = TEXT;
    json_t *trace =
        cli_choice(call, "format", formats, &format, &error) ? cli_load_trace(call, &error) : NULL;
    uint64_t step = trace ? qs_trace_steps(trace) : 0;
    const char *output = cli_value(call, "output");
    qs_text text = {0};
    bool ok = trace && cli_number(call, "step", 0, step, &step, &error) &&
              (format >= STATE || !cli_value(call, "step") ||
               QS_FAIL(&error, QS_BAD_INPUT, "--step goes with --format state or graph")) &&
              (!cli_same_file(output, call->db) ||
               QS_FAIL(&error, QS_BAD_INPUT, "--output names the store itself"));
    if (ok)
        render(&text, trace, format, step);
    ok = ok && ((call->json && !output) || cli_write(output, &text, &error));
    if (ok && call->json) {
        qs_json_set(&ok, trace, "steps", json_integer((json_int_t)qs_trace_steps(trace)));
        if (!output)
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
     "text (default), html, itf, dot, mermaid or script; or one state as state (JSON) or graph (DOT)"},
    {"step", "N", "the state after this step (default: the last)"},
    {"output", "FILE", "write here, not to standard output"},
    {0},
};

const cli_command cli_show_command = {"show",
                                      "ID",
                                      "Show or export a stored trace.",
                                      "quiesce show 1 --format html --output trace.html",
                                      flags,
                                      1,
                                      1,
                                      .run = run};
