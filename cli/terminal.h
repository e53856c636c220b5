/* The standard streams. Names from users' files get into nearly every message, so all that is printed passes
 * one filter, which writes control characters as JSON does. Only newlines, tabs and our own colours get by.
 */
#ifndef QS_CLI_TERMINAL_H
#define QS_CLI_TERMINAL_H

#include <stdbool.h>
#include <stdio.h>

/* Replaces stdout and stderr. A reader that closes its pipe then ends nothing: the rest is dropped. */
void cli_filter_streams(void);
/* The stream as it was before, for a line editor, a log or an image. */
FILE *cli_unfiltered(FILE *stream);
/* From this call on, what is printed on stdout goes to standard error. */
void cli_free_standard_output(void);
/* Whether the pipe that stdout or stderr goes to has been closed. */
bool cli_has_lost_reader(FILE *stream);

/* Whether the descriptor is a terminal that takes escape sequences. */
bool cli_is_smart_terminal(int descriptor);

typedef enum cli_style { CLI_PLAIN, CLI_BOLD, CLI_GOOD, CLI_BAD, CLI_UNSURE } cli_style;

/* What to print on stdout for this style. It is "" unless that is such a terminal, and NO_COLOR is not set.
 */
const char *cli_colour(cli_style style);

#endif
