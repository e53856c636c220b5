/* A trace as a Mermaid sequence diagram, and as Graphviz graphs. */
#include "traces/export.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const json_t *last_processes(const json_t *trace)
{
    return json_object_get(json_object_get(qs_trace_frame(trace, qs_trace_steps(trace)), "view"),
                           "processes");
}

/* Each item's position, by its name. */
static json_t *index_of(qs_text *text, const json_t *items, bool (*counts)(const json_t *item))
{
    bool ok = true;
    size_t at;
    const json_t *item;
    json_t *index = json_object();
    json_array_foreach(items, at, item)
        if (!counts || counts(item))
            qs_json_set(&ok, index, qs_json_text(item, "name"), json_integer((json_int_t)at));
    text->failed |= !ok;
    return index;
}

static size_t position_in(const json_t *index, const char *name)
{
    return (size_t)json_integer_value(json_object_get(index, name));
}

static size_t lane_at(const json_t *lanes, const json_t *trace, size_t number)
{
    return position_in(lanes, qs_json_text(qs_trace_frame(trace, number), "process"));
}

static size_t sent_at(const json_t *receipt)
{
    return (size_t)json_integer_value(json_object_get(receipt, "sent_at"));
}

static void put_mermaid(qs_text *text, const char *string)
{
    for (; *string; string++) {
        const unsigned char byte = (unsigned char)*string;
        if (isalnum(byte) || byte >= 0x80 || strchr(" (){},.-_'", byte))
            qs_text_append(text, string, 1);
        else
            qs_text_printf(text, "#%u;", byte < ' ' ? ' ' : byte);
    }
}

/* Mermaid's arrows are level, so a message is drawn where it is taken, and a note shows where it is sent. */
void qs_export_mermaid(qs_text *text, const json_t *trace)
{
    size_t at;
    const json_t *item;
    json_t *lanes = index_of(text, last_processes(trace), NULL);
    qs_text_put(text, "sequenceDiagram");
    json_array_foreach(last_processes(trace), at, item) {
        qs_text_printf(text, "\n    participant p%zu as ", at);
        put_mermaid(text, qs_json_text(item, "name"));
    }
    for (size_t number = 1; number <= qs_trace_steps(trace); number++) {
        const json_t *frame = qs_trace_frame(trace, number), *receipt = qs_trace_receipt(trace, number);
        if (receipt) {
            qs_text_printf(text, "\n    p%zu%sp%zu: ",
                           lane_at(lanes, trace, sent_at(receipt) ? sent_at(receipt) : number),
                           json_object_get(frame, "lost") ? "-x" : "->>", lane_at(lanes, trace, number));
            put_mermaid(text, qs_json_text(receipt, "message"));
        }
        qs_text_printf(text, "\n    Note over p%zu: %zu. ", lane_at(lanes, trace, number), number);
        put_mermaid(text, qs_json_text(frame, "step"));
        json_array_foreach(json_object_get(frame, "sent"), at, item) {
            qs_text_put(text, "<br/>sends ");
            put_mermaid(text, qs_json_text(item, "message"));
            qs_text_put(text, " to ");
            put_mermaid(text, qs_json_text(item, "to"));
        }
    }
    if (*qs_json_text(trace, "property")) {
        qs_text_printf(text, "\n    Note over p0,p%zu: ", json_array_size(last_processes(trace)) - 1);
        put_mermaid(text, qs_json_text(trace, "property"));
        qs_text_put(text, json_object_get(trace, "reached") ? " is reached. " : " fails, since ");
        put_mermaid(text, qs_json_text(trace, "why"));
    }
    qs_text_put(text, "\n");
    json_decref(lanes);
}

/* Inside quotes. */
static void put_escaped(qs_text *text, const char *string, const char *line_end)
{
    for (; *string; string++) {
        if (*string == '&')
            qs_text_put(text, "&amp;");
        else if ((unsigned char)*string < ' ')
            qs_text_put(text, line_end);
        else
            qs_text_printf(text, "%s%c", strchr("\"\\", *string) ? "\\" : "", *string);
    }
}

static void put_dot(qs_text *text, const char *before, const char *string)
{
    qs_text_put(text, before);
    put_escaped(text, string, "\\n");
}

void qs_put_dot_lines(qs_text *text, const char *string)
{
    put_escaped(text, string, "\\l");
}

/* Time runs down: a heavy edge joins each step to its process's next, and a coloured one is a message. */
void qs_export_dot(qs_text *text, const json_t *trace)
{
    size_t lane;
    const json_t *row;
    put_dot(text, "digraph trace {\n  labelloc=t; label=\"", qs_json_text(trace, "arguments"));
    if (*qs_json_text(trace, "property")) {
        put_dot(text, "\\n", qs_json_text(trace, "property"));
        put_dot(text, qs_trace_outcome(trace), qs_json_text(trace, "why"));
    }
    qs_text_put(text, "\";\n  node [shape=box, style=rounded];\n");
    json_array_foreach(last_processes(trace), lane, row) {
        qs_text_printf(text, "  p%zu [group=g%zu, style=bold, ", lane, lane);
        put_dot(text, "label=\"", qs_json_text(row, "name"));
        qs_text_put(text, "\"];\n");
    }
    json_t *lanes = index_of(text, last_processes(trace), NULL);
    size_t *latest = calloc(json_array_size(last_processes(trace)) + 1, sizeof *latest);
    text->failed |= !latest;
    for (size_t number = 1; latest && number <= qs_trace_steps(trace); number++) {
        const json_t *receipt = qs_trace_receipt(trace, number);
        lane = lane_at(lanes, trace, number);
        /* Graphviz cannot read a long chain of edges in one statement. */
        qs_text_printf(text, "  %c%zu -> s%zu [weight=10, arrowhead=none];\n", latest[lane] ? 's' : 'p',
                       latest[lane] ? latest[lane] : lane, number);
        latest[lane] = number;
        qs_text_printf(text, "  s%zu [group=g%zu, label=\"%zu. ", number, lane, number);
        put_dot(text, "", qs_json_text(qs_trace_frame(trace, number), "step"));
        qs_text_put(text, "\"];\n");
        if (number > 1)
            qs_text_printf(text, "  s%zu -> s%zu [style=invis, weight=0];\n", number - 1, number);
        if (!sent_at(receipt))
            continue;
        qs_text_printf(text, "  s%zu -> s%zu [color=blue, fontcolor=blue, ", sent_at(receipt), number);
        put_dot(text, "label=\"", qs_json_text(receipt, "message"));
        qs_text_put(text, "\"];\n");
    }
    qs_text_put(text, "}\n");
    free(latest);
    json_decref(lanes);
}

static bool is_truth(const json_t *item)
{
    return strcmp(qs_json_text(item, "layer"), "truth") == 0;
}

static bool is_standing(const json_t *node)
{
    return is_truth(node) && strcmp(qs_json_text(node, "look"), "gone") != 0;
}

void qs_export_graph(qs_text *text, const json_t *trace, size_t number)
{
    const json_t *view = json_object_get(qs_trace_frame(trace, number), "view"), *item;
    size_t at;
    json_t *lanes = index_of(text, json_object_get(view, "processes"), NULL),
           *standing = index_of(text, json_object_get(view, "nodes"), is_standing);
    qs_text_put(text, "digraph actors {\n");
    json_array_foreach(json_object_get(view, "nodes"), at, item) {
        const char *name = qs_json_text(item, "name"), *look = qs_json_text(item, "look");
        if (!is_standing(item))
            continue;
        /* An actor with mail can run. */
        const json_t *row = json_array_get(json_object_get(view, "processes"), position_in(lanes, name));
        const bool has_mail =
            strcmp(qs_json_text(row, "name"), name) == 0 && json_array_size(json_object_get(row, "inbox"));
        put_dot(text, "  \"", name);
        put_dot(text, "\" [state=\"", has_mail && strcmp(look, "blocked") == 0 ? "active" : look);
        qs_text_put(text, "\"];\n");
    }
    json_array_foreach(json_object_get(view, "edges"), at, item) {
        if (!is_truth(item) || !json_object_get(standing, qs_json_text(item, "from")) ||
            !json_object_get(standing, qs_json_text(item, "to")))
            continue;
        put_dot(text, "  \"", qs_json_text(item, "from"));
        put_dot(text, "\" -> \"", qs_json_text(item, "to"));
        qs_text_put(text, "\";\n");
    }
    qs_text_put(text, "}\n");
    json_decref(lanes);
    json_decref(standing);
}
