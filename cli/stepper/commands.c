/* What a person can type at `quiesce step`. */
#include "cli/files.h"
#include "cli/origin.h"
#include "cli/own/watchdog.h"
#include "cli/script.h"
#include "cli/stepper/session.h"
#include "model/reducible.h"
#include "model/start.h"
#include "traces/export.h"
#include "traces/notation.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef bool action(cli_session *session, const char *rest, qs_error *error);

static size_t steps_taken(const cli_session *session)
{
    return qs_trace_steps(session->recorder.trace);
}

static bool say(const cli_session *session, qs_text *text, qs_error *error)
{
    const bool ok = qs_text_ok(text, error);
    fputs(qs_text_string(text), session->out);
    qs_text_free(text);
    return ok;
}

static bool read_count(const char *rest, size_t most, size_t *count, qs_error *error)
{
    char *end;
    const size_t given = strtoull(rest, &end, 10);
    if (*rest)
        *count = given;
    return (!*end && *rest != '-' && *count >= 1 && *count <= most) ||
           (most ? QS_FAIL(error, QS_BAD_INPUT, "expected a number from 1 to %zu", most)
                 : QS_FAIL(error, QS_BAD_INPUT, "there is no such step"));
}

static bool list(cli_session *session, const char *rest, qs_error *error)
{
    qs_text step = {0};
    for (size_t at = 0; at < session->enabled.count; at++) {
        cli_session_name_step(session, at, &step);
        if (strncasecmp(qs_text_string(&step), rest, strlen(rest)) == 0)
            fprintf(session->out, "%4zu) %s\n", at + 1, qs_text_string(&step));
    }
    qs_text_reset(&step);
    qs_text_put(&step, session->enabled.count ? "" : "No step is enabled.\n");
    return say(session, &step, error);
}

static bool state(cli_session *session, const char *rest, qs_error *error)
{
    (void)rest;
    qs_text text = {0};
    if (!qs_recorder_add_state(&session->recorder, error))
        return false;
    qs_export_state(&text, session->recorder.trace, steps_taken(session));
    return say(session, &text, error);
}

/* `*first_failed` is -1 if all hold. */
static bool judge(const cli_session *session, bool names_all, qs_text *text, int *first_failed,
                  qs_error *error)
{
    const qs_model *model = &session->question.model;
    *first_failed = -1;
    for (int at = 0; at <= model->property_count; at++) {
        /* `asserts` comes first, and is named only when it fails. */
        const int property = at ? at - 1 : qs_asserts_index(model);
        qs_text why = {0};
        int failed = -1;
        const bool is_checked = property >= 0 && qs_model_checks(model, property) &&
                                !qs_is_about_runs(model, property) && !session->recorder.world->is_unstarted,
                   ok = !is_checked ||
                        qs_world_judge(session->recorder.world, qs_property_bit(property), &failed, NULL,
                                       &why, error) ||
                        qs_add_steps_to_error(session->recorder.trace, error);
        if (is_checked && ((names_all && at) || failed >= 0) && ok)
            qs_text_printf(text, "%s %s%s\n", qs_property_name(model, property),
                           failed < 0 ? "holds here" : "fails: ", qs_text_string(&why));
        qs_text_free(&why);
        *first_failed = *first_failed < 0 ? failed : *first_failed;
        if (!ok)
            return false;
    }
    return true;
}

static bool tell_properties(const cli_session *session, bool names_all, qs_error *error)
{
    qs_text text = {0};
    int failed;
    const bool ok = judge(session, names_all, &text, &failed, error);
    return say(session, &text, error) && ok;
}

static bool properties(cli_session *session, const char *rest, qs_error *error)
{
    (void)rest;
    return tell_properties(session, true, error);
}

static bool tell_steps(const cli_session *session, size_t first, qs_error *error)
{
    qs_text text = {0};
    for (size_t number = first; number <= steps_taken(session); number++)
        qs_export_step(&text, session->recorder.trace, number);
    return say(session, &text, error) && tell_properties(session, false, error);
}

static bool history(cli_session *session, const char *rest, qs_error *error)
{
    (void)rest;
    return tell_steps(session, 1, error);
}

static bool undo(cli_session *session, const char *rest, qs_error *error)
{
    size_t count = 1;
    if (!read_count(rest, steps_taken(session), &count, error) ||
        !cli_session_go_back(session, steps_taken(session) - count, error))
        return false;
    qs_steps_reset(&session->found);
    fprintf(session->out, "Back at step %zu.\n", steps_taken(session));
    return true;
}

static bool search(cli_session *session, const char *rest, qs_error *error)
{
    enum { DEFAULT_SECONDS = 30, MOST_SECONDS = 86400 };
    size_t seconds = DEFAULT_SECONDS;
    qs_report report = {0};
    const qs_model *model = &session->question.model;
    if (!read_count(rest, MOST_SECONDS, &seconds, error) ||
        !cli_check(model,
                   &(qs_check_options){session->recorder.world, QS_REDUCE_ALL, .seconds = (double)seconds,
                                       session->interrupt},
                   &report, error)) {
        qs_report_free(&report);
        return false;
    }
    cli_forget_deadlock();
    qs_steps_free(&session->found);
    session->found = report.path;
    if (report.verdict == QS_VIOLATED)
        fprintf(session->out, "%s: %s %s %zu steps from here; `follow` takes them.\n",
                cli_verdict_name(model, &report), qs_property_name(model, report.property),
                cli_has_reached(model, &report) ? "is" : "fails",
                report.path.count - qs_start_steps(model, &report.path));
    else if (report.verdict == QS_HOLDS)
        fprintf(session->out, "%s: in all %s states that can follow, within the bounds.\n",
                cli_verdict_name(model, &report), cli_grouped(report.states).text);
    else if (strcmp(report.stopped_by, QS_NO_QUIET_STATE) == 0)
        fputs("incomplete: no state that can follow is quiet, so a property was never evaluated.\n",
              session->out);
    else if (strcmp(report.stopped_by, QS_MISSING_WITNESS) == 0)
        fputs("incomplete: no property fails from here, but a required witness does not follow.\n",
              session->out);
    else
        fprintf(session->out, "incomplete: stopped by %s, with nothing wrong within %zu steps.\n",
                report.stopped_by, report.depth);
    return true;
}

static bool follow(cli_session *session, const char *rest, qs_error *error)
{
    (void)rest;
    const size_t first = steps_taken(session) + 1;
    bool ok =
        session->found.count || QS_FAIL(error, QS_BAD_INPUT, "there is nothing to follow; `search` first");
    for (size_t at = 0; ok && at < session->found.count; at++)
        ok = cli_session_take(session, &session->found.items[at], error);
    qs_steps_reset(&session->found);
    return ok && tell_steps(session, first, error);
}

/* A copy of the trace that names the property, if one is false at its end. */
static json_t *finished_trace(const cli_session *session, qs_error *error)
{
    qs_text verdicts = {0};
    int failed;
    qs_recorder copy = session->recorder;
    copy.trace = json_copy(copy.trace);
    const bool ok = (copy.trace || QS_FAIL_MEMORY(error)) && qs_recorder_finish(&copy, error) &&
                    judge(session, false, &verdicts, &failed, error) &&
                    (failed < 0 || qs_recorder_blame(&copy, failed, 0, error));
    qs_text_free(&verdicts);
    if (!ok)
        json_decref(copy.trace);
    return ok ? copy.trace : NULL;
}

/* As a shell reads one word, but blanks need no quotes. */
static bool read_path(const char *typed, qs_text *path, qs_error *error)
{
    const char *home = getenv("HOME");
    if (home && typed[0] == '~' && (!typed[1] || typed[1] == '/')) {
        qs_text_put(path, home);
        typed++;
    }
    char quote = '\0';
    for (; *typed; typed++) {
        const bool opens = !quote && strchr("\"'", *typed) && strchr(typed + 1, *typed);
        if (opens || *typed == quote) {
            quote = (char)(opens ? *typed : '\0');
            continue;
        }
        typed += *typed == '\\' && quote != '\'' && typed[1] && strchr(" \"'\\", typed[1]);
        qs_text_append(path, typed, 1);
    }
    return qs_text_ok(path, error) &&
           (path->length || QS_FAIL(error, QS_BAD_INPUT, "`save` needs the name of a file"));
}

static bool save(cli_session *session, const char *rest, qs_error *error)
{
    qs_text path = {0}, script = {0};
    json_t *trace = read_path(rest, &path, error) && cli_may_write(session->call, "`save`", path.bytes, error)
                        ? finished_trace(session, error)
                        : NULL;
    const bool ok = trace && cli_export_script(&script, trace, path.bytes, error) &&
                    cli_write(path.bytes, &script, error);
    if (ok)
        fprintf(session->out, "Saved %zu step%s in %s.\n", steps_taken(session),
                steps_taken(session) == 1 ? "" : "s", path.bytes);
    qs_text_free(&path);
    qs_text_free(&script);
    json_decref(trace);
    return ok;
}

static bool store(cli_session *session, const char *rest, qs_error *error)
{
    (void)rest;
    int64_t id;
    if (cli_value(session->call, "no-store"))
        return QS_FAIL(error, QS_BAD_INPUT, "`store` does not go with --no-store; `save` writes a script");
    json_t *trace = finished_trace(session, error);
    const bool ok =
        trace &&
        cli_store(session->call, &session->question.model,
                  (qs_run_record){
                      "step", .verdict = *qs_json_text(trace, "property") ? "violated" : "not-found",
                      .states = steps_taken(session) + 1, .depth = steps_taken(session), .trace = trace},
                  session->question.origin, &id, error);
    if (ok)
        fprintf(session->out, "Stored as trace %lld in %s.\n", (long long)id, session->call->db);
    json_decref(trace);
    return ok;
}

static bool quit(cli_session *session, const char *rest, qs_error *error)
{
    (void)rest, (void)error;
    return session->has_ended = true;
}

static action help;

static const struct {
    const char *name, *operand, *summary;
    action *act;
} commands[] = {
    {"list", "[PREFIX]", "the enabled steps", list},
    {"state", "", "every process, object and queue", state},
    {"properties", "", "whether each holds here", properties},
    {"history", "", "the steps so far", history},
    {"undo", "[N]", "take back N steps", undo},
    {"search", "[SECONDS]", "check every run from here", search},
    {"follow", "", "take the steps that the search found", follow},
    {"save", "FILE", "write the run as a script, for `quiesce replay --script`", save},
    {"store", "", "store the run as a trace, for `quiesce show`", store},
    {"help", "", "this", help},
    {"quit", "", "leave", quit},
    {NULL},
};

static bool help(cli_session *session, const char *rest, qs_error *error)
{
    (void)rest, (void)error;
    fputs("Take a step by its number, or by enough of its name; Tab completes it. Or:\n", session->out);
    for (size_t at = 0; commands[at].name; at++)
        fprintf(session->out, "  %-10s %-10s %s\n", commands[at].name, commands[at].operand,
                commands[at].summary);
    return true;
}

const char *cli_session_command_name(size_t index)
{
    return commands[index].name;
}

/* Returns how many enabled steps start so. `*index` is the last of them. */
static size_t match_prefix(const cli_session *session, const char *prefix, size_t *index)
{
    qs_text step = {0};
    size_t matches = 0;
    for (size_t at = 0; at < session->enabled.count; at++) {
        cli_session_name_step(session, at, &step);
        if (strncasecmp(qs_text_string(&step), prefix, strlen(prefix)) == 0)
            matches++, *index = at;
    }
    qs_text_free(&step);
    return matches;
}

static bool pick(cli_session *session, const char *line, qs_steps *picked, qs_error *error)
{
    size_t index = 0;
    if (*line >= '0' && *line <= '9')
        return read_count(line, session->enabled.count, &index, error) &&
               qs_steps_add(picked, &session->enabled.items[index - 1], error);
    const size_t matches = match_prefix(session, line, &index);
    if (matches == 1)
        return qs_steps_add(picked, &session->enabled.items[index], error);
    const char *refusal = NULL;
    if (qs_parse_step(session->recorder.world, line, false, picked, &refusal, error))
        return !refusal || QS_FAIL(error, QS_BAD_INPUT, "that step is not enabled: %s", refusal);
    return matches && QS_FAIL(error, QS_BAD_INPUT, "%zu enabled steps start so; `list %.100s` shows them",
                              matches, line);
}

bool cli_session_obey(cli_session *session, const char *line, qs_error *error)
{
    const size_t length = strcspn(line, " \t");
    for (size_t at = 0; commands[at].name; at++)
        if (qs_reads_as(line, length, commands[at].name))
            return commands[at].act(session, line + length + strspn(line + length, " \t"), error);
    qs_steps picked = {0};
    const bool starts = session->recorder.world->is_unstarted;
    const bool ok = pick(session, line, &picked, error) && cli_session_take(session, picked.items, error);
    qs_steps_free(&picked);
    if (ok)
        qs_steps_reset(&session->found);
    return ok && (starts ? state(session, "", error) && tell_properties(session, false, error)
                         : tell_steps(session, steps_taken(session), error));
}
