/* Turning a crash, an abort, an exit or a hang in a user's protocol into an error that names the code at
 * fault. The library notes each call into that code; see model/calls.h. */
#ifndef QS_CLI_OWN_SUPERVISOR_H
#define QS_CLI_OWN_SUPERVISOR_H

#include "model/error.h"

/* Call it before a user's protocol is loaded. It may be called again. */
bool cli_supervise(qs_error *error);

/* Runs `work`, which calls the protocol's code where the library has no way to return an error. A message
 * about it starts with `kind` and `name`. */
bool cli_call_protocol(const char *kind, const char *name, void (*work)(void *context), void *context,
                       qs_error *error);

#endif
