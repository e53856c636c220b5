/* A run from start to end. */
#ifndef QS_RUNTIME_RUN_H
#define QS_RUNTIME_RUN_H

#include "runtime/core/core.h"

/* Runs on the first thread, with the first actor idle and new, before any thread takes a turn from it. */
typedef void qs_rt_opening(qs_rt_context *host, void *context);

/* The public statistics cannot grow, so what else a run measures comes beside them. */
typedef struct qs_rt_measures {
    qs_rt_statistics statistics;
    uint64_t protocol_messages;     /* all but the program's own */
    double mean_wait, longest_wait; /* seconds from a collected actor's last behaviour until it was freed */
} qs_rt_measures;

/* `own` may be NULL. */
bool qs_rt_run_from(const qs_rt_rules *own, const qs_rt_options *options, const qs_rt_actor_type *first,
                    qs_rt_opening *opening, void *context, qs_rt_measures *measures, qs_error *error);
bool qs_rt_run_measured(const qs_rt_rules *own, const qs_rt_options *options, const qs_rt_actor_type *first,
                        const qs_rt_message *start, qs_rt_measures *measures, qs_error *error);

#endif
