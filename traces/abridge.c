#include "traces/abridge.h"

/* About what Jansson takes for a value and its place in an object. */
enum { BYTES_A_VALUE = 160 };
/* States are kept while they take no more than this. It is room for a few actors in any run. */
enum { STATE_BYTES_AT_FIRST = 32 << 20, STATE_BYTES_A_STEP = 20 << 10 };

static size_t weight_of(json_t *json)
{
    size_t weight = BYTES_A_VALUE + json_string_length(json), at;
    const char *key;
    json_t *member;
    json_object_foreach(json, key, member)
        weight += weight_of(member);
    json_array_foreach(json, at, member)
        weight += weight_of(member);
    return weight;
}

static bool make_bare(qs_allowance *allowance, json_t *trace, size_t number)
{
    const json_t *frame = qs_trace_frame(trace, number);
    const char *line = qs_json_text(frame, "script");
    bool ok = allowance->bare_frames || (allowance->bare_frames = json_object());
    json_t *bare = json_object_get(allowance->bare_frames, line);
    if (!bare) {
        bare = qs_json_set(&ok, allowance->bare_frames, line, json_object());
        for (const char *const *key = (const char *const[]){"rule", "process", "step", "script", NULL}; *key;
             key++)
            qs_json_set(&ok, bare, *key, json_incref(json_object_get(frame, *key)));
    }
    return ok && json_array_set(json_object_get(trace, "frames"), number, bare) == 0;
}

bool qs_abridge(qs_allowance *allowance, json_t *trace, qs_error *error)
{
    if (!allowance)
        return true;
    const size_t steps = qs_trace_steps(trace);
    if (allowance->used <= allowance->bytes)
        allowance->used += weight_of(qs_trace_frame(trace, steps));
    bool ok = true;
    if (!qs_is_abridged(trace) && (!allowance->keeps_states || allowance->used > allowance->bytes / 4 * 3 ||
                                   allowance->used > STATE_BYTES_AT_FIRST + steps * STATE_BYTES_A_STEP))
        qs_json_set(&ok, trace, "abridged", json_integer((json_int_t)steps + 1));
    else if (allowance->used > allowance->bytes &&
             steps > (size_t)json_integer_value(json_object_get(trace, "abridged")))
        ok = make_bare(allowance, trace, steps - 1);
    return ok || QS_FAIL_MEMORY(error);
}

void qs_allowance_free(qs_allowance *allowance)
{
    json_decref(allowance->bare_frames);
    *allowance = (qs_allowance){allowance->bytes, allowance->keeps_states};
}

bool qs_recorder_finish(qs_recorder *recorder, qs_error *error)
{
    json_t *trace = recorder->trace;
    if ((size_t)json_integer_value(json_object_get(trace, "abridged")) >= qs_trace_steps(trace))
        json_object_del(trace, "abridged");
    return qs_recorder_add_state(recorder, error);
}

bool qs_recorder_retake(qs_recorder *recorder, qs_model *model, const json_t *trace, size_t count,
                        qs_allowance *allowance, qs_error *error)
{
    bool ok = qs_recorder_reopen(recorder, model, trace, error);
    for (size_t number = 1; ok && number <= count; number++) {
        const char *refusal;
        ok = qs_recorder_line(recorder, qs_json_text(qs_trace_frame(trace, number), "script"), true, &refusal,
                              error) &&
             (!refusal ||
              QS_FAIL(error, QS_BAD_INPUT, "step %zu of the trace is not enabled: %s", number, refusal)) &&
             qs_abridge(allowance, recorder->trace, error);
    }
    return ok;
}
