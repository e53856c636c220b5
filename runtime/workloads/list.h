/* All the workloads. */
#ifndef QS_RUNTIME_WORKLOADS_LIST_H
#define QS_RUNTIME_WORKLOADS_LIST_H

#include "runtime/workloads/workload.h"

/* Ends with NULL. */
extern const qs_workload *const qs_workloads[];

#endif
