/* A trace is a JSON value that tells one run in full, so that it can be shown without its protocol.
 * docs/formats.md lists its members. Frame 0 is the first state, and frame n is step n and the state after.
 */
#ifndef QS_TRACES_TRACE_H
#define QS_TRACES_TRACE_H

#include "model/step.h"
#include "traces/json.h"

/* Takes steps, and writes their trace. Starts as {0}. */
typedef struct qs_recorder {
    qs_world *world;
    json_t *trace;
    qs_map origins; /* for each message in flight, the step that sent it */
} qs_recorder;

/* `from` is NULL for the protocol's first configuration. `source` is the protocol's file, or NULL. Close the
 * recorder even after an error. */
bool qs_recorder_open(qs_recorder *recorder, const qs_model *model, const char *source, const qs_world *from,
                      qs_error *error);
void qs_recorder_close(qs_recorder *recorder);

/* A step that is not enabled sets `*refusal`, and changes nothing. START is no step of the trace: it replaces
 * frame 0, and becomes the member "start". */
bool qs_recorder_step(qs_recorder *recorder, const qs_step *step, const char **refusal, qs_error *error);
/* The same, for a line of a script. */
bool qs_recorder_line(qs_recorder *recorder, const char *line, bool is_lenient, const char **refusal,
                      qs_error *error);
/* Takes every step, and fails if one is not enabled. */
bool qs_recorder_follow(qs_recorder *recorder, const qs_steps *path, qs_error *error);

/* Notes that the property is false now, with its own explanation, or fails if it is not. For a property of
 * runs, `loop` is the frame that the last one repeats. */
bool qs_recorder_blame(qs_recorder *recorder, int property, size_t loop, qs_error *error);
/* Notes a failure that is no property's. */
bool qs_trace_set_failure(json_t *trace, const char *name, const char *summary, const char *why,
                          qs_error *error);

/* Adds the trace's steps to an error of the protocol's code that has happened after them. It returns false.
 */
bool qs_add_steps_to_error(const json_t *trace, qs_error *error);

/* The model's options, as an array of [name, value]. */
json_t *qs_options_json(const qs_model *model, qs_error *error);
/* The model that the trace was made in. */
bool qs_trace_model(const json_t *trace, const qs_spec *spec, qs_model *model, qs_error *error);
/* Opens the recorder where the trace starts. Its world stays unstarted if the trace's START is not enabled.
 */
bool qs_recorder_reopen(qs_recorder *recorder, qs_model *model, const json_t *trace, qs_error *error);

static inline size_t qs_trace_steps(const json_t *trace)
{
    return json_array_size(json_object_get(trace, "frames")) - 1;
}

static inline json_t *qs_trace_frame(const json_t *trace, size_t number)
{
    return json_array_get(json_object_get(trace, "frames"), number);
}

#endif
