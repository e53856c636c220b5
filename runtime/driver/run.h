/* A run from start to end. */
#ifndef QS_RUNTIME_RUN_H
#define QS_RUNTIME_RUN_H

#include "runtime/core/core.h"

/* Runs on the first thread, with the first actor idle and new, before any thread takes a turn from it. */
typedef void qs_rt_opening(qs_rt_context *host, void *context);

bool qs_rt_run_from(const qs_rt_options *options, const qs_rt_actor_type *first, qs_rt_opening *opening,
                    void *context, qs_rt_statistics *statistics, qs_error *error);

#endif
