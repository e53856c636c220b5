#include "cli/dot/draw.h"
#include "cli/dot/layout.h"
#include "cli/files.h"
#include "cli/output.h"
#include "traces/json.h"

#include <stdlib.h>
#include <string.h>

enum format { TEXT, DOT, JSON, SVG, PNG, PDF };
static const char *const formats[] = {"text", "dot", "json", "svg", "png", "pdf", NULL};

typedef struct inquiry {
    int algorithm, format; /* the format of any image is DOT */
    const char *image;
    uint64_t steps, slices;
    cli_dot dot;
    uint8_t *colours;
    qs_text why, answer;
} inquiry;

static bool read_format(const cli_call *call, inquiry *asked, qs_error *error)
{
    const char *output = cli_value(call, "output");
    asked->image = cli_value(call, "format") ? NULL : cli_image_format(output);
    asked->format = cli_has_suffix(output, ".json") ? JSON
                    : asked->image || cli_has_suffix(output, ".dot") || cli_has_suffix(output, ".gv") ||
                            cli_value(call, "transformed")
                        ? DOT
                        : TEXT;
    if (!cli_choice(call, "format", formats, &asked->format, error))
        return false;
    if (asked->format >= SVG) {
        asked->image = formats[asked->format];
        asked->format = DOT;
    }
    cli_note_input(call->operands[0]);
    return cli_may_write(call, "--output", output, error) &&
           cli_may_print_image(call, asked->image, output, error);
}

static bool read_flags(const cli_call *call, inquiry *asked, qs_error *error)
{
    asked->algorithm = cli_value(call, "steps") ? QS_PUSH_PULL : QS_TRANSFORM;
    if (!cli_choice(call, "algorithm", qs_algorithm_names, &asked->algorithm, error) ||
        !read_format(call, asked, error) || !cli_number(call, "steps", 1, UINT64_MAX, &asked->steps, error))
        return false;
    if (asked->steps && asked->algorithm != QS_PUSH_PULL)
        return QS_FAIL(error, QS_BAD_INPUT, "only push-pull can run a few --steps at a time");
    return !cli_value(call, "transformed") || (asked->algorithm == QS_TRANSFORM && asked->format == DOT) ||
           QS_FAIL(error, QS_BAD_INPUT,
                   "--transformed needs the algorithm transform, and the format dot or an image");
}

static bool colour(inquiry *asked, qs_error *error)
{
    asked->colours = malloc(asked->dot.graph.actor_count + 1);
    if (!asked->colours)
        return QS_FAIL_MEMORY(error);
    if (!asked->steps)
        return qs_colour_graph(&asked->dot.graph, (qs_algorithm)asked->algorithm, asked->colours, error);
    qs_push_pull *marker = qs_push_pull_start(&asked->dot.graph, asked->colours, error);
    for (asked->slices = 1; marker && !qs_push_pull_advance(marker, asked->steps);)
        asked->slices++;
    const bool ok = marker != NULL;
    qs_push_pull_free(marker);
    return ok;
}

static void put_reason(inquiry *asked, size_t actor, qs_reason reason)
{
    const char *const *names = asked->dot.shown_names, *name = names[actor];
    if (reason.ground == QS_IS_GARBAGE)
        qs_text_printf(&asked->why, "%s is garbage: %s.\n", name,
                       reason.waker == UINT32_MAX ? "it is blocked, and no active actor can reach it"
                                                  : "it can run, but can never talk with a root");
    else if (reason.ground == QS_IS_ROOT || reason.ground == QS_IS_ACTIVE)
        qs_text_printf(&asked->why, "%s is live: it is %s.\n", name,
                       reason.ground == QS_IS_ROOT ? "a root" : "active");
    else if (reason.ground == QS_IS_KNOWN)
        qs_text_printf(&asked->why, "%s is live: %s refers to it.\n", name, names[reason.other]);
    else if (reason.waker == actor)
        qs_text_printf(&asked->why, "%s is live: it is active, and refers to %s.\n", name,
                       names[reason.other]);
    else
        qs_text_printf(&asked->why, "%s is live: the active %s can wake it, and it refers to %s.\n", name,
                       names[reason.waker], names[reason.other]);
}

static bool explain(inquiry *asked, const char *name, qs_error *error)
{
    const qs_actor_graph *graph = &asked->dot.graph;
    size_t actor = 0;
    while (actor < graph->actor_count && strcmp(asked->dot.names[actor], name) != 0 &&
           strcmp(asked->dot.shown_names[actor], name) != 0)
        actor++;
    if (actor == graph->actor_count)
        return QS_FAIL(error, QS_BAD_INPUT, "the graph has no node \"%.200s\"", name);
    qs_reason *reasons = malloc(graph->actor_count * sizeof *reasons);
    const bool ok = reasons ? qs_explain_liveness(graph, (qs_algorithm)asked->algorithm, reasons, error)
                            : QS_FAIL_MEMORY(error);
    for (; ok && actor < graph->actor_count; actor = reasons[actor].other)
        put_reason(asked, actor, reasons[actor]);
    free(reasons);
    return ok && qs_text_ok(&asked->why, error);
}

static json_t *as_json(const inquiry *asked, bool has_drawing)
{
    json_t *garbage = json_array();
    for (size_t at = 0; garbage && at < asked->dot.graph.actor_count; at++) {
        if (asked->colours[at] != QS_BLACK &&
            json_array_append_new(garbage, json_string(asked->dot.names[at])) != 0) {
            json_decref(garbage);
            return NULL;
        }
    }
    return json_pack("{so ss sI sI sI ss* ss*}", "garbage", garbage, "algorithm",
                     qs_algorithm_names[asked->algorithm], "actors", (json_int_t)asked->dot.graph.actor_count,
                     "edges", (json_int_t)asked->dot.graph.edge_count, "slices", (json_int_t)asked->slices,
                     "why", asked->why.length ? qs_text_string(&asked->why) : NULL, "drawing",
                     has_drawing ? qs_text_string(&asked->answer) : NULL);
}

static bool compose(const cli_call *call, inquiry *asked, qs_error *error)
{
    const qs_actor_graph *graph = &asked->dot.graph;
    if (asked->format == JSON) {
        json_t *json = as_json(asked, false);
        qs_json_print(&asked->answer, json, 0);
        qs_text_put(&asked->answer, "\n");
        json_decref(json);
        return true;
    }
    if (asked->format == TEXT) {
        qs_text_put(&asked->answer, qs_text_string(&asked->why));
        for (size_t at = 0; !asked->why.length && at < graph->actor_count; at++)
            if (asked->colours[at] != QS_BLACK)
                qs_text_printf(&asked->answer, "%s\n", asked->dot.shown_names[at]);
        return true;
    }
    if (asked->image && !cli_fits_image(graph->actor_count + graph->edge_count, error))
        return false;
    if (cli_value(call, "transformed"))
        cli_draw_transformed(&asked->answer, &asked->dot, asked->colours);
    else
        cli_draw_coloured(&asked->answer, &asked->dot, asked->colours, asked->image);
    return !asked->image || cli_lay_out(&asked->answer, asked->image, error);
}

static void pass_on_warnings(const char *path, const cli_dot *dot)
{
    for (const char *line = qs_text_string(&dot->warnings); *line; line += *line == '\n') {
        line += strncmp(line, "Warning: ", strlen("Warning: ")) == 0 ? strlen("Warning: ") : 0;
        const size_t length = strcspn(line, "\n");
        cli_warn("warning: %s: %.*s", path, (int)length, line);
        line += length;
    }
}

static void sum_up(const inquiry *asked)
{
    size_t garbage = 0;
    for (size_t at = 0; at < asked->dot.graph.actor_count; at++)
        garbage += asked->colours[at] != QS_BLACK;
    fprintf(stderr, "Garbage, by %s: %s of %s actors", qs_algorithm_names[asked->algorithm],
            cli_grouped(garbage).text, cli_grouped(asked->dot.graph.actor_count).text);
    if (asked->steps)
        fprintf(stderr, ", in %s slices of at most %s steps", cli_grouped(asked->slices).text,
                cli_grouped(asked->steps).text);
    fputs(".\n", stderr);
}

static int run(const cli_call *call)
{
    qs_error error;
    inquiry asked = {0};
    const char *output = cli_value(call, "output"), *why = cli_value(call, "why");
    const bool writes = !call->json || !cli_is_standard_stream(output);
    const bool is_read =
        read_flags(call, &asked, &error) && cli_dot_read(call->operands[0], &asked.dot, &error);
    if (is_read)
        pass_on_warnings(call->operands[0], &asked.dot);
    const bool ok = is_read && colour(&asked, &error) && (!why || explain(&asked, why, &error)) &&
                    compose(call, &asked, &error) && qs_text_ok(&asked.answer, &error) &&
                    (!writes || (asked.image ? cli_write_image : cli_write)(output, &asked.answer, &error));
    if (ok && !asked.dot.has_root)
        cli_warn("the graph has no root, so %s is garbage",
                 asked.algorithm == QS_QUIESCENT ? "everything that no active actor reaches" : "everything");
    if (ok && !call->json) {
        fflush(stdout);
        fputs(asked.format == TEXT ? "" : qs_text_string(&asked.why), stderr);
        sum_up(&asked);
    }
    const int status = !ok ? cli_fail(call, &error)
                       : call->json
                           ? cli_print_json(as_json(&asked, !writes && asked.format == DOT), CLI_DONE)
                           : CLI_DONE;
    cli_dot_free(&asked.dot);
    free(asked.colours);
    qs_text_free(&asked.why);
    qs_text_free(&asked.answer);
    return status;
}

static const cli_flag flags[] = {
    {"algorithm", "A", "transform (the default), rules, push-pull, is-black or quiescent"},
    {"why", "ACTOR", "say why this actor is live, or is garbage"},
    {"format", "F",
     "text, json, or the coloured graph as dot, svg, png or pdf (default: by --output's suffix)"},
    {"transformed", NULL, "draw Vardhan and Agha's transformed graph instead"},
    {"output", "FILE", "default: standard output"},
    {"steps", "N", "run push-pull N steps at a time, and count the slices"},
    {0},
};

const cli_command cli_garbage_command = {
    "garbage",
    "FILE.dot",
    "List the garbage in an actor graph, whose nodes have state=root, active or blocked.",
    "quiesce garbage examples/kafura.dot --why F",
    flags,
    1,
    1,
    .run = run};
