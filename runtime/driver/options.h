/* Reading a run's options. */
#ifndef QS_RUNTIME_DRIVER_OPTIONS_H
#define QS_RUNTIME_DRIVER_OPTIONS_H

#include "runtime/core/core.h"

/* NULL if it has no rules. */
const struct qs_protocol *qs_rt_protocol_of(qs_rt_gc gc);

/* `own` may be NULL. */
bool qs_rt_configure(qs_rt_runtime *runtime, const qs_rt_rules *own, const qs_rt_options *given,
                     qs_error *error);

#endif
