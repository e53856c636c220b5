#include "runtime/workloads/list.h"

const qs_workload *const qs_workloads[] = {&qs_counter_workload, &qs_tree_workload,    &qs_mailbox_workload,
                                           &qs_mixed_workload,   &qs_gups_workload,    &qs_ring_workload,
                                           &qs_churn_workload,   &qs_objects_workload, NULL};
