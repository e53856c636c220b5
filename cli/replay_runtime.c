#include "cli/replay_runtime.h"
int cli_replay_on_runtime(const cli_call *call, const json_t *trace, qs_model *model)
{
    (void)call, (void)trace, (void)model;
    return 2;
}
