/* Programs for `quiesce run`. They use only the runtime's public API, and each checks its own result. */
#ifndef QS_RUNTIME_WORKLOADS_WORKLOAD_H
#define QS_RUNTIME_WORKLOADS_WORKLOAD_H

#include "runtime/driver/run.h"

#include <stdatomic.h>

/* One run of a workload. It is the run's `user`. */
typedef struct qs_job_sheet {
    int64_t divide, times;
    /* Set by the first behaviour. */
    int64_t size, expected, replies_due;
    /* Kept by the first actor. */
    int64_t result, launched;
    uint64_t checksum; /* must end as 0 */
    _Alignas(64) _Atomic uint64_t finalised;
} qs_job_sheet;

typedef struct qs_workload {
    const char *name, *summary;
    qs_rt_actor_type first;
    bool shares_objects;
} qs_workload;

extern const qs_workload qs_counter_workload, qs_mailbox_workload, qs_tree_workload, qs_ring_workload,
    qs_mixed_workload, qs_churn_workload, qs_gups_workload, qs_objects_workload;

enum { QS_MOST_DIVIDE = 50000, QS_MOST_TIMES = 100 };

typedef struct qs_workload_outcome {
    int64_t result, expected;
    bool is_right; /* the result is, and every actor and object was finalised once */
    qs_rt_measures measures;
} qs_workload_outcome;

bool qs_workload_accepts(const qs_workload *workload, const qs_rt_rules *own, const qs_rt_options *options,
                         qs_error *error);
/* The size is the usual one, times `times`, over `divide`. */
bool qs_workload_run(const qs_workload *workload, const qs_rt_rules *own, const qs_rt_options *options,
                     int64_t divide, int64_t times, qs_workload_outcome *outcome, qs_error *error);

/* For the workloads. */

enum { QS_START, QS_RESULT, QS_FIRST_ID };

static inline int64_t qs_scaled(const qs_job_sheet *sheet, int64_t size)
{
    const int64_t scaled = size * sheet->times / sheet->divide;
    return scaled ? scaled : 1;
}

/* For a size that is a power of two. */
int qs_scaled_exponent(const qs_job_sheet *sheet, int exponent);

/* Adds a QS_RESULT to the sheet. False for any other message. */
bool qs_take_result(qs_rt_context *context, const qs_rt_message *message);
void qs_count_finalised(void *state, void *sheet);

/* The state of most workloads' actors. */
typedef struct qs_linked {
    qs_rt_actor *up, *left, *right;
    int64_t due, value;
} qs_linked;

void qs_trace_linked(qs_rt_tracer *tracer, const void *linked);

#define QS_LINKED_TYPE(name, behaviour)                                                                      \
    {                                                                                                        \
        name, sizeof(qs_linked), behaviour, qs_trace_linked, qs_count_finalised                              \
    }

#endif
