/* Drawing a coloured actor graph. Of the user's file only the names, states and edges are used. */
#ifndef QS_CLI_DOT_DRAW_H
#define QS_CLI_DOT_DRAW_H

#include "cli/dot/read.h"
#include "model/text.h"

/* The result can be read again by cli_dot_read. An SVG cannot hold a control character, so one that is for
 * an image has the names as they are shown. */
void cli_draw_coloured(qs_text *text, const cli_dot *dot, const uint8_t *colours, bool is_for_image);
/* Vardhan and Agha's passive objects. `colours` are those of QS_TRANSFORM. */
void cli_draw_transformed(qs_text *text, const cli_dot *dot, const uint8_t *colours);

#endif
