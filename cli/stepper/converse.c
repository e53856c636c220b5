/* Reading lines for `quiesce step`, from a terminal or from a pipe. */
#include "cli/limits.h"
#include "cli/stepper/session.h"
#include "model/input.h"

#include <histedit.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { HISTORY_LINES = 1000, MOST_UNREAD_LINES = 50000, LONGEST_LINE = 4 << 20 };

static char *trim(char *line)
{
    line += strspn(line, " \t");
    for (char *end = line + strlen(line); end > line && strchr(" \t\r\n", end[-1]);)
        *--end = '\0';
    return *line == '#' ? line + strlen(line) : line;
}

/* Another program may be at the other end, so each line is answered before the next is read. Only UTF-16 has
 * to be read whole. */
static bool read_more(qs_text *lines, qs_error *error)
{
    char *raw = NULL;
    size_t room = 0;
    qs_text bytes = {0};
    for (ssize_t length; bytes.length <= LONGEST_LINE && (length = getline(&raw, &room, stdin)) > 0;) {
        qs_text_append(&bytes, raw, (size_t)length);
        if (strlen(qs_text_string(&bytes)) == bytes.length && (unsigned char)*qs_text_string(&bytes) < 0xfe)
            break;
    }
    free(raw);
    const bool ok =
        bytes.length <= LONGEST_LINE
            ? qs_text_ok(&bytes, error) &&
                  qs_normalise_text("standard input", bytes.bytes, bytes.length, lines, error)
            : QS_FAIL(error, QS_PAST_LIMIT, "standard input: a line is longer than %d bytes", LONGEST_LINE);
    qs_text_free(&bytes);
    return ok;
}

static bool obey_pipe(cli_session *session, qs_error *error)
{
    qs_text lines = {0};
    size_t unread_lines = 0;
    bool ok = true;
    for (size_t number = 1; ok && !session->has_ended && (ok = read_more(&lines, error)) && lines.length;) {
        for (char *rest = lines.bytes; ok && !session->has_ended && rest && *rest; number++) {
            const char *line = trim(strsep(&rest, "\n"));
            if (*line && !(ok = cli_session_obey(session, line, error)))
                qs_error_locate(error, "standard input:%zu", number);
        }
        fflush(session->out);
        /* A later line may still save the run, but input that has no end must not be read for ever. */
        session->has_ended |= cli_has_lost_reader(session->out) && ++unread_lines > MOST_UNREAD_LINES;
    }
    qs_text_free(&lines);
    return ok;
}

static void consider(qs_text *common, size_t *matches, const char *candidate, const char *typed,
                     size_t length)
{
    if (strncasecmp(candidate, typed, length) != 0)
        return;
    if (!(*matches)++)
        qs_text_put(common, candidate);
    size_t same = 0;
    while (same < common->length && (common->bytes[same] | ' ') == (candidate[same] | ' '))
        same++;
    if (!common->failed)
        common->bytes[common->length = same] = '\0';
}

static unsigned char complete(EditLine *editor, int key)
{
    (void)key;
    cli_session *session;
    el_get(editor, EL_CLIENTDATA, &session);
    const LineInfo *line = el_line(editor);
    const size_t length = (size_t)(line->cursor - line->buffer);
    qs_text common = {0}, step = {0};
    size_t matches = 0;
    for (size_t at = 0; at < session->enabled.count; at++) {
        cli_session_name_step(session, at, &step);
        consider(&common, &matches, qs_text_string(&step), line->buffer, length);
    }
    for (size_t at = 0; cli_session_command_name(at); at++)
        consider(&common, &matches, cli_session_command_name(at), line->buffer, length);
    if (matches > 1 && common.length <= length) {
        qs_text_reset(&step);
        qs_text_printf(&step, "list %.*s", (int)length, line->buffer);
        fputc('\n', session->out);
        cli_session_obey(session, qs_text_string(&step), &(qs_error){0});
    } else if (matches) {
        el_deletestr(editor, (int)length);
        el_insertstr(editor, qs_text_string(&common));
    }
    qs_text_free(&common);
    qs_text_free(&step);
    return matches ? CC_REDISPLAY : CC_ERROR;
}

static const char *prompt(EditLine *editor)
{
    (void)editor;
    return "step> ";
}

static bool obey_person(cli_session *session, char *line, qs_error *error)
{
    const size_t before = qs_trace_steps(session->recorder.trace);
    if (cli_session_obey(session, *line ? line : "list", error))
        return before == qs_trace_steps(session->recorder.trace) || cli_session_obey(session, "list", error);
    if (error->cause == QS_INTERNAL)
        return false;
    cli_warn("%s", error->message);
    return true;
}

static bool obey_terminal(cli_session *session, qs_error *error)
{
    setlocale(LC_CTYPE, "");
    EditLine *editor = el_init("quiesce", stdin, cli_unfiltered(session->out), cli_unfiltered(stderr));
    History *past = history_init();
    HistEvent event;
    bool ok = (editor && past) || QS_FAIL_MEMORY(error);
    if (ok) {
        history(past, &event, H_SETSIZE, HISTORY_LINES);
        el_set(editor, EL_HIST, history, past);
        el_set(editor, EL_EDITOR, "emacs");
        el_set(editor, EL_SIGNAL, 1);
        el_set(editor, EL_PROMPT, prompt);
        el_set(editor, EL_CLIENTDATA, session);
        el_set(editor, EL_ADDFN, "complete-step", "Complete a step or a command", complete);
        el_set(editor, EL_BIND, "^I", "complete-step", NULL);
        fprintf(session->out, "%s\nType a step's number or name, or `help`.\n",
                qs_json_text(session->recorder.trace, "arguments"));
        ok = cli_session_obey(session, "state", error) && cli_session_obey(session, "list", error);
    }
    while (ok && !session->has_ended) {
        int length;
        fflush(session->out);
        session->interrupt = cli_catch_next_interrupt();
        const char *typed = el_gets(editor, &length);
        if ((!typed || length <= 0) && !*session->interrupt)
            break;
        if (!typed || length <= 0) {
            fputs("\nThe steps are kept; `quit` or Ctrl-D leaves.\n", session->out);
            el_reset(editor);
            continue;
        }
        cli_catch_next_interrupt();
        char *line = strdup(typed);
        history(past, &event, H_ENTER, typed);
        ok = line ? obey_person(session, trim(line), error) : QS_FAIL_MEMORY(error);
        free(line);
    }
    if (past)
        history_end(past);
    if (editor)
        el_end(editor);
    return ok;
}

bool cli_session_converse(cli_session *session, qs_error *error)
{
    return isatty(STDIN_FILENO) ? obey_terminal(session, error) : obey_pipe(session, error);
}
