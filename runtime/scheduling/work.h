/* A thread's main loop. */
#ifndef QS_RUNTIME_SCHEDULING_WORK_H
#define QS_RUNTIME_SCHEDULING_WORK_H

#include "runtime/core/core.h"

/* Takes turns until the run ends. */
void qs_rt_work(qs_rt_context *host);

#endif
