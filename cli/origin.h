/* What made a result, and storing the result with it. An origin is a JSON object, whose members
 * docs/formats.md lists. */
#ifndef QS_CLI_ORIGIN_H
#define QS_CLI_ORIGIN_H

#include "cli/command.h"
#include "traces/store.h"

/* `source` is the file of a user's protocol, or NULL. It is read now, in case it is edited during a search.
 * The result is NULL if memory ran out. */
json_t *cli_new_origin(const cli_call *call, const qs_model *model, const char *source);

/* Refuses a --db that is no store. */
bool cli_store_accepts(const cli_call *call, qs_error *error);

/* Stores the run, unless the call has --no-store; `*id` is then 0. Without an origin, that of the run's trace
 * is used. Without `run.arguments`, they are the call's own. */
bool cli_store(const cli_call *call, const qs_model *model, qs_run_record run, const json_t *origin,
               int64_t *id, qs_error *error);

/* The file that a stored origin means today, or NULL for a built-in protocol. The caller frees it. */
char *cli_find_source(const cli_call *call, const json_t *origin);
/* Whether that file is gone, or its text is not what it was. */
bool cli_source_has_changed(const char *source, const json_t *origin);

#endif
