/* Telling that a protocol's code failed, with the steps that lead there. */
#ifndef QS_CLI_FAULT_H
#define QS_CLI_FAULT_H

#include "cli/verdict.h"

/* Prints the message and the steps on standard error. Returns the steps as lines of a script, or NULL. It
 * does not run the spec's `draw`, which may be the code at fault. */
json_t *cli_tell_fault(const cli_question *question, const char *message, const qs_steps *path,
                       const qs_world *from);

/* The same, for a command that ends with it. Returns CLI_BAD_INPUT. */
int cli_fail_after(const cli_call *call, const cli_question *question, const char *message,
                   const qs_steps *path, const qs_world *from);

#endif
