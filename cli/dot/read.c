#include "cli/dot/read.h"
#include "cli/dot/scan.h"
#include "model/input.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LARGEST_FILE = 256 << 20 };

const char *const cli_activity_names[] = {"root", "active", "blocked", NULL};

/* cgraph forgets a name that starts with a percent sign, so that sign is hidden as a byte that UTF-8 never
 * has.
 */
static const char hidden_percent = '\377';

static void hide_percent_signs(qs_text *text)
{
    for (char *at = text->bytes; text->length && (at = strchr(at + 1, '%'));)
        if (at[-1] == '"' || at[-1] == '<')
            *at = hidden_percent;
}

static void show_percent_signs(char *string)
{
    while (string && (string = strchr(string, hidden_percent)))
        *string = '%';
}

/* cgraph's way to report has no context, and gives one message in several pieces. */
static qs_text complaints;

static int note_complaint(char *piece)
{
    enum { MOST_KEPT = 1 << 16 };
    if (complaints.length < MOST_KEPT)
        qs_text_put(&complaints, piece);
    return 0;
}

static bool refuse_complaints(qs_error *error)
{
    const char *all = qs_text_string(&complaints), *split = strstr(all, "badly delimited number"),
               *fault = strstr(all, "Error: ");
    const char *name = split ? strchr(split, '\'') : NULL, *place = name ? strstr(name, "' in line ") : NULL;
    if (place)
        return QS_FAIL(
            error, QS_BAD_INPUT,
            "line %ld: Graphviz would split the name that starts %.*s' in two, since it starts with a "
            "digit; quote the name",
            strtol(place + strlen("' in line "), NULL, 10), (int)(place - name), name);
    if (!fault && agerrors() <= AGWARN)
        return true;
    const char *text = fault ? fault + strlen("Error: ") : "syntax error";
    return QS_FAIL(error, QS_BAD_INPUT, "%.*s%s", (int)strcspn(text, "\n"), text,
                   strstr(text, "memory exhausted")
                       ? "; Graphviz reads at most about 2,000 edges in one statement"
                       : "");
}

static bool parse(const qs_text *text, cli_dot *dot, qs_error *error)
{
    FILE *file = fmemopen((char *)qs_text_string(text), text->length + !text->length, "r");
    if (!file)
        return QS_FAIL_MEMORY(error);
    const agusererrf earlier = agseterrf(note_complaint);
    agseterr(AGWARN);
    agreseterrors();
    agreadline(1);
    errno = 0;
    dot->source = text->length ? agread(file, NULL) : NULL;
    Agraph_t *second = dot->source ? agread(file, NULL) : NULL;
    const bool has_memory = errno != ENOMEM;
    agseterrf(earlier);
    fclose(file);
    if (second)
        agclose(second);
    const bool ok = (has_memory || QS_FAIL_MEMORY(error)) && refuse_complaints(error) &&
                    (!second || QS_FAIL(error, QS_BAD_INPUT, "it has more than one graph")) &&
                    (dot->source || QS_FAIL(error, QS_BAD_INPUT, "it has no graph"));
    dot->warnings = complaints;
    complaints = (qs_text){0};
    return ok;
}

static bool read_activity(Agnode_t *node, uint8_t *activity, qs_error *error)
{
    const char *state = NULL;
    Agraph_t *graph = agroot(node);
    for (Agsym_t *attribute = NULL; (attribute = agnxtattr(graph, AGNODE, attribute));)
        if (strcasecmp(attribute->name, "state") == 0 && *agxget(node, attribute) &&
            (!state || strcmp(agxget(node, attribute), attribute->defval) != 0))
            state = agxget(node, attribute);
    if (!state)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "node \"%.200s\" has no state; give it state=root, state=active or state=blocked",
                       agnameof(node));
    for (*activity = 0; cli_activity_names[*activity]; ++*activity)
        if (strcasecmp(state, cli_activity_names[*activity]) == 0)
            return true;
    return QS_FAIL(error, QS_BAD_INPUT,
                   "node \"%.200s\" has the state \"%.200s\", which is none of root, active and blocked",
                   agnameof(node), state);
}

/* cgraph numbers nodes from 1 as it meets them, and none is ever deleted here. */
static uint32_t number_of(Agnode_t *node)
{
    return (uint32_t)AGSEQ(node) - 1;
}

static const char *attribute_of(void *object, const char *name)
{
    const char *value = agget(object, (char *)name);
    return value ? value : "";
}

static bool is_invisible(void *object)
{
    return strstr(attribute_of(object, "style"), "invis") != NULL;
}

static bool refuse_undirected(qs_error *error)
{
    return QS_FAIL(error, QS_BAD_INPUT, "the graph is undirected; write `digraph`, with edges as `a -> b`");
}

/* Graphviz joins up to four shapes into one arrow. */
static bool is_blank(const char *arrow)
{
    const char *rest = arrow;
    while (strncmp(rest, "none", strlen("none")) == 0)
        rest += strlen("none");
    return *arrow && !*rest;
}

/* How many edges are not taken quite as they are written. */
typedef struct oddities {
    size_t invisible, unknown_ways, blank;
} oddities;

/* An edge is an acquaintance in each direction in which Graphviz draws an arrow. */
static bool add_edge(cli_dot *dot, Agedge_t *edge, qs_edge *edges, oddities *odd, qs_error *error)
{
    const char *way = attribute_of(edge, "dir");
    const bool is_both = strcmp(way, "both") == 0, is_back = strcmp(way, "back") == 0,
               is_forward = strcmp(way, "forward") == 0,
               is_known = is_both || is_back || is_forward || strcmp(way, "none") == 0;
    bool has_head = is_both || is_forward || (!is_known && agisdirected(dot->source)),
         has_tail = is_both || is_back;
    if (!has_head && !has_tail)
        return !agisdirected(dot->source)
                   ? refuse_undirected(error)
                   : QS_FAIL(
                         error, QS_BAD_INPUT,
                         "the edge from \"%.200s\" to \"%.200s\" is drawn with no arrow, so it does not say "
                         "who knows whom; give it dir=forward, back or both",
                         agnameof(agtail(edge)), agnameof(aghead(edge)));
    const bool shows_head = has_head && !is_blank(attribute_of(edge, "arrowhead")),
               shows_tail = has_tail && !is_blank(attribute_of(edge, "arrowtail"));
    odd->unknown_ways += *way && !is_known;
    odd->blank += !shows_head && !shows_tail;
    if (shows_head || shows_tail)
        has_head = shows_head, has_tail = shows_tail;
    const uint32_t tail = number_of(agtail(edge)), head = number_of(aghead(edge));
    if (has_head)
        edges[dot->graph.edge_count++] = (qs_edge){tail, head};
    if (has_tail)
        edges[dot->graph.edge_count++] = (qs_edge){head, tail};
    return true;
}

static void warn_of(cli_dot *dot, size_t count, const char *what)
{
    if (count)
        qs_text_printf(&dot->warnings, "%zu edge%s %s\n", count, count == 1 ? " is" : "s are", what);
}

static bool add_names(cli_dot *dot, Agnode_t *node, qs_error *error)
{
    qs_text name = {0}, shown = {0};
    qs_text_put(&name, agnameof(node));
    show_percent_signs(name.bytes);
    qs_text_put_line(&shown, qs_text_string(&name));
    dot->names[number_of(node)] = agstrdup(dot->source, (char *)qs_text_string(&name));
    dot->shown_names[number_of(node)] = agstrdup(dot->source, (char *)qs_text_string(&shown));
    const bool ok = qs_text_ok(&name, error) && qs_text_ok(&shown, error);
    qs_text_free(&name);
    qs_text_free(&shown);
    return ok;
}

static bool convert(cli_dot *dot, qs_error *error)
{
    const size_t count = (size_t)agnnodes(dot->source);
    oddities odd = {0};
    uint8_t *activities = calloc(count + 1, sizeof *activities);
    qs_edge *edges = calloc(2 * (size_t)agnedges(dot->source) + 1, sizeof *edges);
    dot->names = calloc(count + 1, sizeof *dot->names);
    dot->shown_names = calloc(count + 1, sizeof *dot->shown_names);
    dot->graph = (qs_actor_graph){count, activities, 0, edges};
    if (!activities || !edges || !dot->names || !dot->shown_names)
        return QS_FAIL_MEMORY(error);
    for (Agnode_t *node = agfstnode(dot->source); node; node = agnxtnode(dot->source, node)) {
        if (!read_activity(node, &activities[number_of(node)], error) || !add_names(dot, node, error))
            return false;
        dot->has_root |= activities[number_of(node)] == QS_ROOT;
        for (Agedge_t *edge = agfstout(dot->source, node); edge; edge = agnxtout(dot->source, edge))
            if (is_invisible(edge))
                odd.invisible++;
            else if (!add_edge(dot, edge, edges, &odd, error))
                return false;
    }
    if (!agisdirected(dot->source) && !dot->graph.edge_count)
        return refuse_undirected(error);
    warn_of(dot, odd.invisible, "invisible, and left out");
    warn_of(dot, odd.unknown_ways,
            "taken forward, since Graphviz knows only dir=forward, back, both and none");
    warn_of(dot, odd.blank, "drawn with no arrow, and taken in the direction of `dir`");
    return true;
}

bool cli_dot_parse(qs_text *text, cli_dot *dot, qs_error *error)
{
    *dot = (cli_dot){0};
    hide_percent_signs(text);
    const bool ok =
        cli_scan_dot(qs_text_string(text), error) && parse(text, dot, error) && convert(dot, error);
    show_percent_signs(ok ? dot->warnings.bytes : error->message);
    if (!ok)
        qs_error_to_one_line(error);
    return ok;
}

bool cli_dot_read(const char *path, cli_dot *dot, qs_error *error)
{
    *dot = (cli_dot){0};
    qs_text text = {0};
    bool ok = qs_read_text(path, LARGEST_FILE, &text, error);
    if (ok && !(ok = cli_dot_parse(&text, dot, error)))
        qs_error_locate(error, "%s", strcmp(path, "-") == 0 ? "standard input" : path);
    qs_text_free(&text);
    return ok;
}

void cli_dot_free(cli_dot *dot)
{
    if (dot->source)
        agclose(dot->source);
    free(dot->names);
    free(dot->shown_names);
    free((void *)dot->graph.activities);
    free((void *)dot->graph.edges);
    qs_text_free(&dot->warnings);
}
