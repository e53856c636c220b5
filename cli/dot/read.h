/* Reading an actor graph from DOT. */
#ifndef QS_CLI_DOT_READ_H
#define QS_CLI_DOT_READ_H

#include "model/graph/graph.h"

#include <graphviz/cgraph.h>

typedef struct cli_dot {
    Agraph_t *source;
    const char **names; /* in the order in which the file first names them */
    qs_actor_graph graph;
    bool has_root;
} cli_dot;

extern const char *const cli_activity_names[];

/* Free the result even after an error. */
bool cli_dot_read(const char *path, cli_dot *dot, qs_error *error);
void cli_dot_free(cli_dot *dot);

#endif
