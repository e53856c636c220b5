/* Holding the whole command to --time and --memory, and stopping it at a signal. A search keeps to these
 * itself between states. What is here covers the rest, through model/limits.h. If even that fails, the
 * command is ended as incomplete. */
#ifndef QS_CLI_LIMITS_H
#define QS_CLI_LIMITS_H

#include "cli/command.h"

#include <stdatomic.h>

/* Call it first. The command's time counts from here, and its memory is limited to what is free. */
void cli_start_limits(const cli_call *call);

/* Either may be 0 for no limit. It may be called again, once a library has been loaded. */
void cli_set_limits(double seconds, size_t bytes);

/* They enclose a search. The first returns its share of the time, or 0. A result is worth more than a limit,
 * so none is enforced after the second. `may_end_command` is false if ending it could lose work. */
double cli_begin_search(bool may_end_command);
void cli_end_search(void);
/* What a trace may take of the memory and the time that are left. */
size_t cli_trace_bytes(void);

/* From this call on, SIGINT, SIGTERM and SIGHUP set the flag. */
const atomic_bool *cli_catch_interrupts(void);
/* The same for SIGINT alone, for a command that then goes on. Each call clears the flag. */
const atomic_bool *cli_catch_next_interrupt(void);

/* Ends the command as out of memory, if that is why it has crashed. A signal handler may call it. */
void cli_end_if_out_of_memory(void);

#endif
