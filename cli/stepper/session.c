#include "cli/stepper/session.h"
#include "cli/limits.h"
#include "cli/stored.h"
#include "traces/notation.h"

static bool open_stored(cli_session *session, qs_error *error)
{
    const cli_call *call = session->call;
    json_t *trace = cli_load_trace(call, error);
    uint64_t count = trace ? qs_trace_steps(trace) : 0;
    const bool ok = trace &&
                    (!cli_value(call, "from") ||
                     QS_FAIL(error, QS_BAD_INPUT, "--from goes with a protocol, and --step with an ID")) &&
                    cli_number(call, "step", 0, count, &count, error) &&
                    cli_trace_model(call, trace, &session->question.model, error) &&
                    cli_configure(call, &session->question.model, error) &&
                    qs_recorder_retake(&session->recorder, &session->question.model, trace, count,
                                       &session->allowance, error);
    if (ok)
        cli_warn_if_rules_changed(call, trace, &session->question.model);
    json_decref(trace);
    return ok;
}

static bool list_enabled(cli_session *session, qs_error *error)
{
    return qs_world_enabled(session->recorder.world, &session->enabled, error) ||
           qs_add_steps_to_error(session->recorder.trace, error);
}

bool cli_session_open(cli_session *session, const cli_call *call, qs_error *error)
{
    *session = (cli_session){call, call->json ? stderr : stdout, .allowance = {cli_trace_bytes(), true}};
    const cli_question *asked = &session->question;
    const bool ok =
        cli_is_trace_id(call->operands[0])
            ? open_stored(session, error)
            : (!cli_value(call, "step") || QS_FAIL(error, QS_BAD_INPUT, "--step goes with an ID")) &&
                  cli_ask(call, &session->question, error) &&
                  qs_recorder_open(&session->recorder, &asked->model, asked->source, asked->from, error);
    return ok && list_enabled(session, error);
}

void cli_session_close(cli_session *session)
{
    qs_steps_free(&session->enabled);
    qs_steps_free(&session->found);
    qs_recorder_close(&session->recorder);
    qs_allowance_free(&session->allowance);
    cli_question_free(&session->question);
}

bool cli_session_take(cli_session *session, const qs_step *step, qs_error *error)
{
    const char *refusal;
    return qs_recorder_step(&session->recorder, step, &refusal, error) &&
           (!refusal || QS_FAIL(error, QS_BAD_INPUT, "that step is not enabled: %s", refusal)) &&
           qs_abridge(&session->allowance, session->recorder.trace, error) && list_enabled(session, error);
}

bool cli_session_go_back(cli_session *session, size_t kept, qs_error *error)
{
    qs_recorder shorter = {0};
    qs_allowance_free(&session->allowance);
    const bool ok = qs_recorder_retake(&shorter, &session->question.model, session->recorder.trace, kept,
                                       &session->allowance, error);
    qs_recorder_close(ok ? &session->recorder : &shorter);
    if (ok)
        session->recorder = shorter;
    return ok && list_enabled(session, error);
}

void cli_session_name_step(const cli_session *session, size_t index, qs_text *text)
{
    qs_text_reset(text);
    qs_write_step(text, session->recorder.world, &session->enabled.items[index]);
}
