/* The whole state graph of a small model, in Graphviz's DOT. */
#ifndef QS_TRACES_STATE_GRAPH_H
#define QS_TRACES_STATE_GRAPH_H

#include "model/step.h"

enum { QS_LARGEST_STATE_GRAPH = 10000 };

/* It has every state within `depth` steps of a first one that the constraint lets in, with no reduction, and
 * goes on past violations. `from` may be NULL. A model with more states than the limit is refused. */
bool qs_write_state_graph(qs_text *text, const qs_model *model, const qs_world *from, size_t depth,
                          qs_error *error);

#endif
