/* Writing a checked run's log, in the format of docs/conformance.md. Each thread fills a buffer of its own.
 */
#ifndef QS_RUNTIME_RECORD_H
#define QS_RUNTIME_RECORD_H

#include "runtime/core/core.h"

/* Also counts the message, for its stamp. */
void qs_rt_record_send(qs_rt_context *host, qs_ref to, const void *message);
struct qs_field;
/* Adds to the arguments of a rule of interface 2. */
void qs_rt_record_pick(qs_rt_context *host, const struct qs_field *field, const void *value);
/* Ends the step in progress. */
void qs_rt_record_step(qs_rt_context *host, int rule, qs_rt_args args, bool took_message);

bool qs_rt_record_open(qs_rt_runtime *runtime, qs_error *error);
/* When every thread has stopped. A run that failed leaves a log with no end. */
bool qs_rt_record_close(qs_rt_runtime *runtime, bool is_complete, qs_error *error);

#endif
