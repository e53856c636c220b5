/* Running a stored trace's steps through the rules again. */
#ifndef QS_TRACES_REPLAY_H
#define QS_TRACES_REPLAY_H

#include "traces/trace.h"

typedef struct qs_replay {
    bool is_reproduced;
    bool has_parted;    /* whether the rules gave another state, or refused a step */
    bool still_fails;   /* whether the trace's property is false in some state of the new run */
    size_t parted_at;   /* the step */
    size_t steps;       /* those taken */
    qs_text difference; /* what happened there */
} qs_replay;

/* `model` is the trace's, or that with another variant. Then the steps are followed for as long as they are
 * enabled, and the trace is reproduced if its property still fails. Free `difference` even after an error. */
bool qs_replay_trace(const json_t *trace, qs_model *model, bool is_other_variant, qs_replay *replay,
                     qs_error *error);

#endif
