#include "cli/dot/draw.h"

static const char *const fills[] = {"fillcolor=white", "fillcolor=gray75",
                                    "fillcolor=black, fontcolor=white"};

/* In a name only a quote needs escaping, and cgraph leaves any backslashes as they were written. In a label a
 * backslash or an ampersand would start an escape. */
static void put_escaped(qs_text *text, const char *name, bool is_label)
{
    bool is_escaped = false;
    for (; *name; name++) {
        if (*name == '"')
            qs_text_put(text, is_escaped ? "\\\\\"" : "\\\"");
        else if (is_label && (*name == '\\' || *name == '&'))
            qs_text_put(text, *name == '&' ? "&amp;" : "\\\\");
        else
            qs_text_append(text, name, 1);
        is_escaped = !is_label && !is_escaped && *name == '\\';
    }
    qs_text_append(text, "\\", is_escaped);
}

static void put_name(qs_text *text, const char *before, const char *name, bool is_label, const char *after)
{
    qs_text_put(text, before);
    put_escaped(text, name, is_label);
    qs_text_put(text, after);
}

void cli_draw_coloured(qs_text *text, const cli_dot *dot, const uint8_t *colours, bool is_for_image)
{
    const char *const *names = is_for_image ? dot->shown_names : dot->names;
    static const char *const shapes[] = {"triangle", "ellipse", "box"};
    qs_text_put(text, "digraph coloured {\n  node [style=filled];\n");
    for (size_t at = 0; at < dot->graph.actor_count; at++) {
        const uint8_t activity = dot->graph.activities[at];
        put_name(text, "  \"", names[at], false, "\"");
        put_name(text, " [label=\"", dot->shown_names[at], true, "\"");
        qs_text_printf(text, ", state=%s, garbage=%s, shape=%s, %s];\n", cli_activity_names[activity],
                       colours[at] == QS_BLACK ? "false" : "true", shapes[activity], fills[colours[at]]);
    }
    for (size_t at = 0; at < dot->graph.edge_count; at++) {
        put_name(text, "  \"", names[dot->graph.edges[at].from], false, "\"");
        put_name(text, " -> \"", names[dot->graph.edges[at].to], false, "\";\n");
    }
    qs_text_put(text, "}\n");
}

void cli_draw_transformed(qs_text *text, const cli_dot *dot, const uint8_t *colours)
{
    qs_text_put(text, "digraph transformed {\n  node [style=filled];\n");
    for (size_t at = 0; at < dot->graph.actor_count; at++) {
        const uint8_t activity = dot->graph.activities[at];
        qs_text_printf(text, "  alpha%zu", at);
        put_name(text, " [label=\"α(", dot->shown_names[at], true, ")\", ");
        qs_text_printf(text, "%s];\n  mu%zu", fills[colours[at] == QS_BLACK ? QS_BLACK : QS_WHITE], at);
        put_name(text, " [label=\"μ(", dot->shown_names[at], true, ")\", ");
        qs_text_printf(text, "shape=%s, %s];\n", activity == QS_ROOT ? "triangle" : "box",
                       fills[colours[at] == QS_WHITE ? QS_WHITE : QS_BLACK]);
        if (activity != QS_BLOCKED)
            qs_text_printf(text, "  mu%zu -> alpha%zu;\n", at, at);
    }
    for (size_t at = 0; at < dot->graph.edge_count; at++) {
        const unsigned a = dot->graph.edges[at].from, b = dot->graph.edges[at].to;
        qs_text_printf(text, "  alpha%u -> alpha%u;\n  alpha%u -> mu%u;\n  mu%u -> mu%u;\n", a, b, a, b, b,
                       a);
    }
    qs_text_put(text, "}\n");
}
