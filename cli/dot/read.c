#include "cli/dot/read.h"
#include "model/input.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LARGEST_FILE = 256 << 20 };

const char *const cli_activity_names[] = {"root", "active", "blocked", NULL};

static bool fail_syntax(qs_error *error)
{
    char *complaint = aglasterr();
    const char *text = complaint && *complaint ? complaint : "syntax error";
    qs_error_set(error, QS_BAD_INPUT, "%.*s%s", (int)strcspn(text, "\n"), text,
                 strstr(text, "memory exhausted")
                     ? "; Graphviz reads at most about 2,000 edges in one statement"
                     : "");
    free(complaint);
    return false;
}

static bool parse(const qs_text *text, cli_dot *dot, qs_error *error)
{
    FILE *file = fmemopen((char *)qs_text_string(text), text->length + !text->length, "r");
    if (!file)
        return QS_FAIL_MEMORY(error);
    agseterr(AGMAX);
    agreseterrors();
    dot->source = text->length ? agread(file, NULL) : NULL;
    Agraph_t *second = dot->source ? agread(file, NULL) : NULL;
    fclose(file);
    if (second) {
        agclose(second);
        return QS_FAIL(error, QS_BAD_INPUT, "it has more than one graph");
    }
    if (agerrors() > AGWARN)
        return fail_syntax(error);
    if (!dot->source)
        return QS_FAIL(error, QS_BAD_INPUT, "it has no graph");
    return agisdirected(dot->source) ||
           QS_FAIL(error, QS_BAD_INPUT, "the graph is undirected; write `digraph`, with edges as `a -> b`");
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

static bool convert(cli_dot *dot, qs_error *error)
{
    const size_t count = (size_t)agnnodes(dot->source);
    uint8_t *activities = calloc(count + 1, sizeof *activities);
    qs_edge *edges = calloc((size_t)agnedges(dot->source) + 1, sizeof *edges);
    dot->names = calloc(count + 1, sizeof *dot->names);
    dot->graph = (qs_actor_graph){count, activities, 0, edges};
    if (!activities || !edges || !dot->names)
        return QS_FAIL_MEMORY(error);
    for (Agnode_t *node = agfstnode(dot->source); node; node = agnxtnode(dot->source, node)) {
        const uint32_t number = number_of(node);
        if (!read_activity(node, &activities[number], error))
            return false;
        /* cgraph makes up the name of a node like "%1" in one static buffer. */
        dot->names[number] = agstrdup(dot->source, agnameof(node));
        dot->has_root |= activities[number] == QS_ROOT;
        for (Agedge_t *edge = agfstout(dot->source, node); edge; edge = agnxtout(dot->source, edge))
            edges[dot->graph.edge_count++] = (qs_edge){number, number_of(aghead(edge))};
    }
    return true;
}

bool cli_dot_read(const char *path, cli_dot *dot, qs_error *error)
{
    *dot = (cli_dot){0};
    qs_text text = {0};
    bool ok = qs_read_text(path, LARGEST_FILE, &text, error);
    if (ok && !(ok = parse(&text, dot, error) && convert(dot, error)))
        qs_error_locate(error, "%s", strcmp(path, "-") == 0 ? "standard input" : path);
    qs_text_free(&text);
    return ok;
}

void cli_dot_free(cli_dot *dot)
{
    if (dot->source)
        agclose(dot->source);
    free(dot->names);
    free((void *)dot->graph.activities);
    free((void *)dot->graph.edges);
}
