/* A search's result, in words. */
#ifndef QS_CLI_REPORT_H
#define QS_CLI_REPORT_H

#include "cli/verdict.h"

/* `arguments` are for the headline. */
void cli_print_report(const cli_call *call, const cli_question *question, const char *arguments,
                      const qs_report *report, const qs_details *details, const json_t *trace);
void cli_print_trace(const json_t *trace);
/* Says where the trace is, unless `id` is 0. */
void cli_print_stored(const cli_call *call, int64_t id);

/* False of FLUSH, LOSE and CRASH where the options leave them out. */
bool cli_has_rule(const qs_model *model, int rule);
bool cli_never_fired(const qs_model *model, const qs_report *report, int rule);

/* False for a witness whose predicate was not evaluated. */
bool cli_looks_for(const qs_model *model, int witness);

#endif
