/* Firing a user's rule, and finding picks with which it is enabled. */
#ifndef QS_RUNTIME_HOST_ATTEMPT_H
#define QS_RUNTIME_HOST_ATTEMPT_H

#include "runtime/core/core.h"

/* Fires it on the current process. A rule of interface 2 first picks the arguments, and then tries each way
 * to pick. */
bool qs_rt_fire_own(qs_rt_context *host, int rule, qs_rt_args args, void *message);
/* Runs a whole protocol's `start` on the current actor. */
void qs_rt_start_own(qs_rt_context *host);

/* A collector's way to take a step, and to log it. */
typedef bool qs_rt_stepper(qs_rt_context *host, int rule, qs_rt_args args, void *message);

/* Takes a step of the first of these rules that is enabled. */
bool qs_rt_take_any(qs_rt_context *host, uint64_t rules, void *message, qs_rt_stepper *step);
/* Fires these rules for as long as that changes the process's state. */
void qs_rt_fire_enabled(qs_rt_context *host, uint64_t rules, qs_rt_stepper *step);

/* For the native host's functions. */

/* Ends the run. The format completes "the rule SEND ". */
_Noreturn void qs_rt_blame(const qs_rt_context *host, const char *format, ...) QS_PRINTF(2, 3);
/* Ends a rule of interface 2, as one that is not enabled. */
_Noreturn void qs_rt_disable(qs_rt_context *host, const char *reason);
/* Which of so many options this attempt takes. With none, the attempt is void. */
size_t qs_rt_next_pick(qs_rt_context *host, size_t options);
/* Memory that lasts until the attempt ends. */
void *qs_rt_scratch(qs_rt_context *host, size_t bytes) __attribute__((returns_nonnull));

#endif
