/* When a search must stop, and why it did. */
#ifndef QS_EXPLORER_SUPPORT_DEADLINE_H
#define QS_EXPLORER_SUPPORT_DEADLINE_H

#include "model/clock.h"

#include <stdatomic.h>
#include <stdbool.h>

typedef enum qs_stop {
    QS_NOT_STOPPED,
    QS_BY_MEMORY,
    QS_BY_TIME,
    QS_BY_INTERRUPT,
    QS_BY_DISK,
    QS_BY_DEPTH,
    QS_BY_SIZE, /* it was to look at only so many states. No report has this */
} qs_stop;

typedef struct qs_deadline {
    double started, seconds;      /* `seconds` is 0 for no limit */
    const atomic_bool *interrupt; /* may be NULL */
} qs_deadline;

static inline qs_stop qs_deadline_stop(const qs_deadline *deadline)
{
    if (deadline->interrupt && atomic_load(deadline->interrupt))
        return QS_BY_INTERRUPT;
    return deadline->seconds > 0 && qs_now() - deadline->started >= deadline->seconds ? QS_BY_TIME
                                                                                      : QS_NOT_STOPPED;
}

/* The run to something that was found is worth a little more time than was allowed, since finding it takes
 * less than the search took. `*give_up_at` starts as 0. */
static inline qs_stop qs_stop_after_grace(const qs_deadline *deadline, double *give_up_at)
{
    const double least_seconds = 3;
    const qs_stop stop = qs_deadline_stop(deadline);
    const double grace =
        stop == QS_BY_TIME && deadline->seconds / 2 > least_seconds ? deadline->seconds / 2 : least_seconds;
    if (stop && (*give_up_at == 0 || qs_now() + grace < *give_up_at))
        *give_up_at = qs_now() + grace;
    return stop && qs_now() > *give_up_at ? stop : QS_NOT_STOPPED;
}

/* As a report's `stopped_by` has it. */
static inline const char *qs_stop_name(qs_stop stop)
{
    static const char *const names[] = {NULL, "memory", "time", "interrupt", "disk", "depth", "size"};
    return names[stop];
}

#endif
