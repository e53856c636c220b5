/* Turning DOT into an image, with Graphviz. */
#ifndef QS_CLI_DOT_LAYOUT_H
#define QS_CLI_DOT_LAYOUT_H

#include "cli/command.h"

enum { CLI_LARGEST_IMAGE = 2000 }; /* in nodes and edges */

/* Graphviz's name for the kind of image that the path's suffix means, or NULL. `path` may be NULL. */
const char *cli_image_format(const char *path);
/* Refuses a binary image that would go to a terminal, or into JSON. `format` may be NULL. */
bool cli_may_print_image(const cli_call *call, const char *format, const char *output, qs_error *error);

/* Refuses a graph with this many nodes and edges, if it is too large. */
bool cli_fits_image(size_t size, qs_error *error);
/* Replaces DOT with an image. */
bool cli_lay_out(qs_text *text, const char *format, qs_error *error);
/* As cli_write, but standard output gets the very bytes. */
bool cli_write_image(const char *path, const qs_text *image, qs_error *error);

#endif
