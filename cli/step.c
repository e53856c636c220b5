#include "cli/files.h"
#include "cli/progress.h"
#include "cli/stepper/session.h"

static json_t *as_json(cli_session *session, qs_error *error)
{
    const json_t *trace = session->recorder.trace;
    const qs_model *model = &session->question.model;
    int failed;
    if (!qs_recorder_add_state(&session->recorder, error) ||
        !qs_world_check(session->recorder.world, model->properties, &failed, NULL, error))
        return NULL;
    bool ok = true;
    json_t *json = json_pack("{sI ss? sO}", "steps", (json_int_t)qs_trace_steps(trace), "property",
                             failed < 0 ? NULL : qs_property_name(model, failed), "state",
                             json_object_get(qs_trace_frame(trace, qs_trace_steps(trace)), "state"));
    json_t *path = qs_json_set(&ok, json, "path", json_array());
    for (size_t number = 1; number <= qs_trace_steps(trace); number++)
        qs_json_push(&ok, path, json_string(qs_json_text(qs_trace_frame(trace, number), "script")));
    return qs_json_finish(ok, json, error);
}

static int run(const cli_call *call)
{
    qs_error error;
    cli_session session;
    json_t *json = NULL;
    cli_silence_progress();
    cli_note_input("-");
    const bool ok = cli_session_open(&session, call, &error) && cli_session_converse(&session, &error) &&
                    (!call->json || (json = as_json(&session, &error)));
    cli_session_close(&session);
    return !ok ? cli_fail(call, &error) : json ? cli_print_json(json, CLI_DONE) : CLI_DONE;
}

static const cli_flag flags[] = {
    {"from", "FILE", "start from this configuration, in JSON"},
    {"step", "N", "start after this step of the stored trace (default: the last)"},
    {0},
};

const cli_command cli_step_command = {"step",
                                      "PROTOCOL|ID",
                                      "Take a protocol's steps one at a time, at a terminal or from a pipe.",
                                      "printf 'CREATE\\nlist\\nsearch\\n' | quiesce step mac --actors 2",
                                      flags,
                                      1,
                                      1,
                                      .takes_model_options = true,
                                      run};
