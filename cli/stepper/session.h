/* A run that a person builds, one step at a time. */
#ifndef QS_CLI_STEPPER_SESSION_H
#define QS_CLI_STEPPER_SESSION_H

#include "cli/verdict.h"
#include "traces/abridge.h"

typedef struct cli_session {
    const cli_call *call;
    FILE *out;
    cli_question question;
    qs_recorder recorder;
    qs_allowance allowance; /* of the recorder's trace */
    qs_steps enabled;
    qs_steps found;               /* the last search's way on from here */
    const atomic_bool *interrupt; /* Ctrl-C sets it at a terminal; otherwise it is NULL */
    bool has_ended;
} cli_session;

/* From a protocol, or from a stored trace. Close it even after an error. */
bool cli_session_open(cli_session *session, const cli_call *call, qs_error *error);
void cli_session_close(cli_session *session);

/* Both leave `enabled` up to date. */
bool cli_session_take(cli_session *session, const qs_step *step, qs_error *error);
bool cli_session_go_back(cli_session *session, size_t kept, qs_error *error);
/* An enabled step as a line of a script. */
void cli_session_name_step(const cli_session *session, size_t index, qs_text *text);

/* Carries out one line. After QS_BAD_INPUT or QS_IO_FAILED the session is as it was. */
bool cli_session_obey(cli_session *session, const char *line, qs_error *error);
/* Ends with NULL. */
const char *cli_session_command_name(size_t index);

/* Reads and obeys lines from standard input, with editing and completion if that is a terminal. */
bool cli_session_converse(cli_session *session, qs_error *error);

#endif
