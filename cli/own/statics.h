/* A protocol's static variables are made read-only once it is loaded. The explorer reuses what a rule did in
 * a situation, so a rule that remembered anything would make the verdict wrong. Now such a write is a signal.
 */
#ifndef QS_CLI_OWN_STATICS_H
#define QS_CLI_OWN_STATICS_H

#include "model/error.h"

/* `inside` is any address in the loaded file. It refuses a file with thread-local variables. */
bool cli_protect_statics(const void *inside, qs_error *error);
/* Makes all of them writable again. A file's destructors need that. */
void cli_release_statics(void);

/* Whether the function below has been called. */
bool cli_are_statics_unprotected(void);

/* A signal handler may call these three. The first is for code that is allowed to write. */
void cli_stop_protecting_statics(void);
bool cli_is_static_of_protocol(const void *address);
bool cli_is_in_protocol(const void *address);

#endif
