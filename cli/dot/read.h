/* Reading an actor graph from DOT. */
#ifndef QS_CLI_DOT_READ_H
#define QS_CLI_DOT_READ_H

#include "model/graph/graph.h"
#include "model/text.h"

#include <graphviz/cgraph.h>

typedef struct cli_dot {
    Agraph_t *source;
    const char **names;       /* in the order in which the file first names them */
    const char **shown_names; /* the same, with control characters escaped */
    qs_actor_graph graph;
    qs_text warnings; /* each ends with a newline */
    bool has_root;
} cli_dot;

extern const char *const cli_activity_names[];

/* Free the result even after an error. */
bool cli_dot_read(const char *path, cli_dot *dot, qs_error *error);
/* The same, for text as qs_normalise_text leaves it, which it changes. */
bool cli_dot_parse(qs_text *text, cli_dot *dot, qs_error *error);
void cli_dot_free(cli_dot *dot);

#endif
