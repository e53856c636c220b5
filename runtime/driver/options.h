/* Reading a run's options. */
#ifndef QS_RUNTIME_DRIVER_OPTIONS_H
#define QS_RUNTIME_DRIVER_OPTIONS_H

#include "runtime/core/core.h"

bool qs_rt_configure(qs_rt_runtime *runtime, const qs_rt_options *given, qs_error *error);

#endif
