#include "cli/dot/layout.h"
#include "cli/files.h"
#include "cli/terminal.h"

#include <errno.h>
#include <graphviz/gvc.h>
#include <unistd.h>

/* The time of a layout in ranks grows very fast with the edges that cross, so a larger graph is laid out by
 * forces. A trace's chart has few such edges, and needs its ranks. */
enum { LARGEST_IN_RANKS = 300, LARGEST_DOT = 4 << 20 };

const char *cli_image_format(const char *path)
{
    static const char *const suffixes[] = {".svg", ".png", ".pdf", ".jpg", ".jpeg",
                                           ".gif", ".eps", ".ps",  ".webp"};
    for (size_t at = 0; at < sizeof suffixes / sizeof *suffixes; at++)
        if (cli_has_suffix(path, suffixes[at]))
            return suffixes[at] + 1;
    return NULL;
}

bool cli_may_print_image(const cli_call *call, const char *format, const char *output, qs_error *error)
{
    return !format || strcmp(format, "svg") == 0 || !cli_is_standard_stream(output) ||
           (!call->json && !isatty(STDOUT_FILENO)) ||
           QS_FAIL(error, QS_BAD_INPUT, "%s is not text, so give --output FILE", format);
}

bool cli_fits_image(size_t size, qs_error *error)
{
    return size <= CLI_LARGEST_IMAGE ||
           QS_FAIL(error, QS_PAST_LIMIT, "an image has at most %d nodes and edges in all; write DOT instead",
                   CLI_LARGEST_IMAGE);
}

static void set(Agraph_t *graph, const char *attribute, const char *value)
{
    agsafeset(graph, (char *)attribute, (char *)value, "");
}

static const char *choose_layout(Agraph_t *graph, const char *format)
{
    /* A bitmap of a wide graph would take gigabytes. */
    if (!strstr("svg pdf eps", format))
        set(graph, "size", "60,60");
    if (agnnodes(graph) + agnedges(graph) <= LARGEST_IN_RANKS)
        return "dot";
    set(graph, "splines", "line");
    if (strcmp(agnameof(graph), "trace") == 0) {
        set(graph, "nslimit", "1");
        set(graph, "mclimit", "0.1");
        return "dot";
    }
    set(graph, "overlap", "scale");
    return "sfdp";
}

static bool render(Agraph_t *graph, const char *format, qs_text *image, qs_error *error)
{
    GVC_t *context = gvContext();
    char *bytes = NULL;
    unsigned length = 0;
    const bool is_laid_out = context && gvLayout(context, graph, choose_layout(graph, format)) == 0;
    const bool ok = is_laid_out && gvRenderData(context, graph, format, &bytes, &length) == 0 && length;
    qs_text_reset(image);
    if (ok)
        qs_text_append(image, bytes, length);
    gvFreeRenderData(bytes);
    if (is_laid_out)
        gvFreeLayout(context, graph);
    if (context)
        gvFreeContext(context);
    return ok ||
           QS_FAIL(error, QS_IO_FAILED,
                   "Graphviz could not draw the graph as %s; is the package graphviz installed?", format);
}

bool cli_lay_out(qs_text *text, const char *format, qs_error *error)
{
    if (!qs_text_ok(text, error) || !cli_fits_image(text->length > LARGEST_DOT ? SIZE_MAX : 0, error))
        return false;
    agseterr(AGMAX);
    Agraph_t *graph = agmemread(qs_text_string(text));
    if (!graph)
        return QS_FAIL(error, QS_PAST_LIMIT, "Graphviz cannot draw the graph, since a label is too long");
    const bool ok = cli_fits_image((size_t)agnnodes(graph) + (size_t)agnedges(graph), error) &&
                    render(graph, format, text, error);
    agclose(graph);
    return ok;
}

bool cli_write_image(const char *path, const qs_text *image, qs_error *error)
{
    if (!cli_is_standard_stream(path) || isatty(STDOUT_FILENO) || image->failed)
        return cli_write(path, image, error);
    FILE *out = cli_unfiltered(stdout);
    return (fwrite(image->bytes, 1, image->length, out) == image->length && fflush(out) == 0) ||
           errno == EPIPE || QS_FAIL(error, QS_IO_FAILED, "cannot write to standard output: %m");
}
