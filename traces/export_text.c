/* A trace as a narrative, and as a script. */
#include "traces/abridge.h"
#include "traces/export.h"

#include <string.h>

/* Control characters would break the line, or drive the terminal. */
static void put_line(qs_text *text, const char *before, const char *string)
{
    qs_text_put(text, before);
    for (; string && *string; string++)
        qs_text_append(text, (unsigned char)*string < ' ' ? " " : string, 1);
}

void qs_export_step(qs_text *text, const json_t *trace, size_t number)
{
    const json_t *frame = qs_trace_frame(trace, number), *receipt = qs_trace_receipt(trace, number), *item;
    size_t at;
    qs_text_printf(text, "%4zu. ", number);
    put_line(text, "", qs_json_text(frame, "step"));
    if (receipt)
        put_line(text, json_object_get(frame, "lost") ? " loses " : " takes ",
                 qs_json_text(receipt, "message"));
    json_array_foreach(json_object_get(frame, "changes"), at, item)
        put_line(text, "\n        ", json_string_value(item));
    const json_t *delivered = json_object_get(frame, "delivered");
    json_array_foreach(delivered ? delivered : json_object_get(frame, "sent"), at, item) {
        put_line(text,
                 at          ? ", then "
                 : delivered ? "\n        delivers "
                             : "\n        sends ",
                 qs_json_text(item, "message"));
        put_line(text, " to ", qs_json_text(item, "to"));
    }
    qs_text_put(text, "\n");
}

static void put_rows(qs_text *text, const json_t *rows)
{
    size_t at, position;
    const json_t *row, *item;
    json_array_foreach(rows, at, row) {
        put_line(text, "  ", qs_json_text(row, "name"));
        put_line(text, ": ", qs_json_text(row, "text"));
        json_array_foreach(json_object_get(row, "inbox"), position, item)
            put_line(text, position ? ", " : "\n      inbox: ", json_string_value(item));
        json_array_foreach(json_object_get(row, "outbox"), position, item)
            put_line(text, position ? ", " : "\n      outbox: ", json_string_value(item));
        qs_text_put(text, "\n");
    }
}

void qs_export_view(qs_text *text, const json_t *view)
{
    put_rows(text, json_object_get(view, "processes"));
    put_rows(text, json_object_get(view, "objects"));
}

void qs_export_state(qs_text *text, const json_t *trace, size_t number)
{
    qs_export_view(text, json_object_get(qs_trace_frame(trace, number), "view"));
}

const char *qs_trace_outcome(const json_t *trace)
{
    const bool has_reason = *qs_json_text(trace, "why");
    if (!json_object_get(trace, "reached"))
        return has_reason ? " fails: " : " fails";
    return has_reason ? " is reached: " : " is reached";
}

void qs_export_text(qs_text *text, const json_t *trace)
{
    if (!json_is_true(json_object_get(trace, "from_start"))) {
        qs_text_put(text, "At first:\n");
        qs_export_state(text, trace, 0);
        qs_text_put(text, "\n");
    }
    for (size_t number = 1; number <= qs_trace_steps(trace); number++)
        qs_export_step(text, trace, number);
    if (qs_trace_steps(trace) || json_is_true(json_object_get(trace, "from_start"))) {
        qs_text_put(text, "\nAt the end:\n");
        qs_export_state(text, trace, qs_trace_steps(trace));
    }
    if (qs_is_abridged(trace) && qs_trace_steps(trace) > 1 &&
        !json_object_get(qs_trace_frame(trace, qs_trace_steps(trace) - 1), "changes"))
        qs_text_put(text, "\nThe run is long, so its later steps are given without what they did.\n");
    if (!*qs_json_text(trace, "property"))
        return;
    put_line(text, "\n", qs_json_text(trace, "property"));
    put_line(text, qs_trace_outcome(trace), qs_json_text(trace, "why"));
    if (*qs_json_text(trace, "unconfirmed"))
        put_line(text, "\nThis is unconfirmed: ", qs_json_text(trace, "unconfirmed"));
    qs_text_put(text, "\n");
}

static void put_word(qs_text *text, const char *word)
{
    const char *quote = word && strpbrk(word, " \t\n\"\\#") ? "\"" : "";
    qs_text_put(text, quote);
    for (; word && *word; word++) {
        qs_text_put(text, strchr("\n\"\\", *word) ? "\\" : "");
        qs_text_append(text, *word == '\n' ? "n" : word, 1);
    }
    qs_text_put(text, quote);
}

void qs_export_script(qs_text *text, const json_t *trace)
{
    size_t at;
    const json_t *option;
    qs_text_printf(text, "version %d\n", QS_SCRIPT_VERSION);
    put_word(text, qs_json_text(trace, *qs_json_text(trace, "source") ? "source" : "protocol"));
    json_array_foreach(json_object_get(trace, "options"), at, option) {
        const char *name = json_string_value(json_array_get(option, 0));
        put_line(text, " --", name);
        if (name && strcmp(name, "crash") == 0)
            continue;
        qs_text_put(text, " ");
        put_word(text, json_string_value(json_array_get(option, 1)));
    }
    if (!json_is_true(json_object_get(trace, "from_start")) && !json_object_get(trace, "start")) {
        qs_text_put(text, "\nfrom ");
        qs_json_print(text, json_object_get(qs_trace_frame(trace, 0), "state"), JSON_COMPACT);
    }
    qs_text_put(text, "\n");
    if (json_object_get(trace, "start"))
        put_line(text, "\n", qs_json_text(trace, "start"));
    for (size_t number = 1; number <= qs_trace_steps(trace); number++)
        put_line(text, "\n", qs_json_text(qs_trace_frame(trace, number), "script"));
    if (*qs_json_text(trace, "property"))
        put_line(text, "\n\n# ", qs_json_text(trace, "why"));
    if (json_object_get(trace, "loop"))
        qs_text_printf(text, "\nexpect loop %lld", json_integer_value(json_object_get(trace, "loop")));
    if (json_object_get(trace, "loop") && strcmp(qs_json_text(trace, "property"), "settles") != 0)
        put_line(text, " breaks ", qs_json_text(trace, "property"));
    if (json_object_get(trace, "reached"))
        put_line(text, "\nexpect reached ", qs_json_text(trace, "property"));
    json_array_foreach(json_object_get(trace, "violated"), at, option)
        put_line(text, "\nexpect violated ", json_string_value(option));
    qs_text_put(text, "\n");
}
