/* A trace as a script, for `show` and for `save` in `step`. */
#ifndef QS_CLI_SCRIPT_H
#define QS_CLI_SCRIPT_H

#include "cli/command.h"

/* The script names its protocol's file from the folder that `output` is in, so that the two can be moved
 * together. It fails if `replay` could not read the script. */
bool cli_export_script(qs_text *text, const json_t *trace, const char *output, qs_error *error);

#endif
