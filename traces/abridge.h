/* Keeping a trace's size in step with its length. A whole trace has every state, so a long run of large
 * states would take the square of that. An abridged one has the member "abridged", the number of the first
 * frame that has no state and no view. Later frames may also lack what their steps did. The last frame is
 * always whole. */
#ifndef QS_TRACES_ABRIDGE_H
#define QS_TRACES_ABRIDGE_H

#include "traces/script.h"

static const size_t QS_USUAL_TRACE_BYTES = (size_t)512 << 20;

/* What one trace may hold. The caller sets the first two members, and zeroes the rest. */
typedef struct qs_allowance {
    size_t bytes;
    bool keeps_states;
    size_t used;
    json_t *bare_frames; /* by their lines of script, so that equal steps share one */
} qs_allowance;

/* Call it after each step that the recorder takes. */
bool qs_abridge(qs_allowance *allowance, json_t *trace, qs_error *error);
void qs_allowance_free(qs_allowance *allowance);

/* Gives the latest frame its state and view, if it lacks them. */
bool qs_recorder_add_state(qs_recorder *recorder, qs_error *error);
/* The same, after the last step. */
bool qs_recorder_finish(qs_recorder *recorder, qs_error *error);

static inline bool qs_is_abridged(const json_t *trace)
{
    return json_object_get(trace, "abridged") != NULL;
}

/* Opens the recorder where the trace starts, and takes its first `count` steps again. */
bool qs_recorder_retake(qs_recorder *recorder, qs_model *model, const json_t *trace, size_t count,
                        qs_allowance *allowance, qs_error *error);

/* As qs_script_run, which keeps a whole trace. */
bool qs_script_run_within(qs_script *script, const char *text, qs_allowance *allowance, qs_error *error);
/* As qs_counterexample, which keeps a whole trace. */
json_t *qs_counterexample_within(const qs_model *model, const char *source, const qs_world *from,
                                 const qs_steps *path, int property, size_t loop, qs_allowance *allowance,
                                 qs_error *error);

#endif
