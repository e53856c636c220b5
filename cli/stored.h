/* The stored trace that an operand names. */
#ifndef QS_CLI_STORED_H
#define QS_CLI_STORED_H

#include "cli/command.h"

bool cli_is_trace_id(const char *operand);
/* Refuses a --db that names no file. The usual store may be missing, and is then empty. */
bool cli_store_exists(const cli_call *call, qs_error *error);
/* Its "source" is where that file is today. */
json_t *cli_load_trace(const cli_call *call, qs_error *error);
/* The trace's model, with its protocol found again, and --variant applied if it is given. */
bool cli_trace_model(const cli_call *call, const json_t *trace, qs_model *model, qs_error *error);

/* True if the trace was made with other rules than its source now has. */
bool cli_warn_if_rules_changed(const cli_call *call, const json_t *trace, const qs_model *model);

/* Notes in a trace the file of its protocol. `name` may be NULL, or a built-in protocol's. */
bool cli_note_source(json_t *trace, const char *name, qs_error *error);

#endif
