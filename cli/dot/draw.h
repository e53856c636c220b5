/* Drawing a coloured actor graph. Of the user's file only the names, states and edges are used. */
#ifndef QS_CLI_DOT_DRAW_H
#define QS_CLI_DOT_DRAW_H

#include "cli/dot/read.h"
#include "model/text.h"

/* The result can be read again by cli_dot_read. */
void cli_draw_coloured(qs_text *text, const cli_dot *dot, const uint8_t *colours);
/* Vardhan and Agha's passive objects. `colours` are those of QS_TRANSFORM. */
void cli_draw_transformed(qs_text *text, const cli_dot *dot, const uint8_t *colours);

/* Replaces DOT with SVG. */
bool cli_lay_out(qs_text *text, const qs_actor_graph *graph, qs_error *error);

#endif
