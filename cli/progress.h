/* Saying how far a long command has got, on standard error. A terminal has one line that is rewritten. A log
 * gets a new line every ten seconds, even while the command has nothing new to say. */
#ifndef QS_CLI_PROGRESS_H
#define QS_CLI_PROGRESS_H

#include "model/error.h"

void cli_set_progress(const char *format, ...) QS_PRINTF(1, 2);
/* Clears a terminal's line, so that something else can be printed. */
void cli_end_progress(void);
/* For a command that waits for a person, and for every rank but one. */
void cli_silence_progress(void);

/* Another thread calls it often. It does not call malloc. */
void cli_log_progress(double seconds);

#endif
