/* `replay --on runtime`. */
#ifndef QS_CLI_REPLAY_RUNTIME_H
#define QS_CLI_REPLAY_RUNTIME_H

#include "cli/command.h"

/* Returns the exit status. */
int cli_replay_on_runtime(const cli_call *call, const json_t *trace, qs_model *model);

#endif
