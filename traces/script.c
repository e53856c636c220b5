#include "traces/script.h"
#include "model/evaluate.h"
#include "traces/abridge.h"
#include "traces/configuration.h"
#include "traces/expect.h"
#include "traces/notation.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef struct running {
    qs_script *script;
    qs_error *error;
    qs_allowance *allowance;
    size_t line;
    bool is_located; /* whether the error has its place already */
    qs_text source, from_path;
    qs_world *from;
    qs_properties reported;  /* the properties that have failed so far */
    qs_properties announced; /* those that the script expects to */
    size_t failed_at[QS_MAX_PROPERTIES + 3];
} running;

/* Cuts the next word out of the line. Quotes keep blanks in it, and \n, \" and \\ are escapes there. */
static char *next_word(char **rest)
{
    char *from = *rest + strspn(*rest, " \t"), *word = from, *to = from;
    if (!*from)
        return NULL;
    for (bool is_quoted = false; *from && (is_quoted || !strchr(" \t", *from)); from++) {
        if (*from == '"')
            is_quoted = !is_quoted;
        else if (is_quoted && *from == '\\' && from[1])
            *to++ = (char)(*++from == 'n' ? '\n' : *from);
        else
            *to++ = *from;
    }
    *rest = from + (*from != '\0');
    *to = '\0';
    return word;
}

static char *without_comment(char *line)
{
    char *end = line;
    for (bool is_quoted = false; *end && (is_quoted || *end != '#'); end++) {
        is_quoted ^= *end == '"';
        end += is_quoted && *end == '\\' && end[1];
    }
    while (end > line && strchr(" \t", end[-1]))
        end--;
    *end = '\0';
    return line + strspn(line, " \t");
}

static char *after_keyword(char *line, const char *keyword)
{
    const size_t length = strlen(keyword);
    return strncasecmp(line, keyword, length) == 0 && strchr(" \t", line[length])
               ? line + length + strspn(line + length, " \t")
               : NULL;
}

static bool exists_beside(const running *run, const char *path, qs_text *resolved)
{
    const char *slash = strrchr(run->script->path, '/');
    qs_text_reset(resolved);
    qs_text_append(resolved, run->script->path,
                   slash && *path != '/' ? (size_t)(slash + 1 - run->script->path) : 0);
    qs_text_put(resolved, path);
    return access(qs_text_string(resolved), F_OK) == 0;
}

/* A script that came through a pipe names its files from the current folder. One with a full path may have
 * been sent to another machine, with the file beside it. */
static bool resolve(const running *run, const char *path, qs_text *resolved)
{
    if (run->script->reads_no_files)
        return QS_FAIL(run->error, QS_BAD_INPUT, "this script may name no file");
    if (exists_beside(run, path, resolved))
        return qs_text_ok(resolved, run->error);
    if (access(path, F_OK) == 0) {
        qs_text_reset(resolved);
        qs_text_put(resolved, path);
    } else if (*path == '/' && !exists_beside(run, strrchr(path, '/') + 1, resolved)) {
        exists_beside(run, path, resolved);
    }
    return qs_text_ok(resolved, run->error);
}

static bool read_options(running *run, char *rest)
{
    for (char *flag; (flag = next_word(&rest));) {
        if (strncmp(flag, "--", 2) != 0)
            return QS_FAIL(run->error, QS_BAD_INPUT, "expected an option such as --actors, not '%.60s'",
                           flag);
        char *equals = strchr(flag, '=');
        if (equals)
            *equals = '\0';
        const char *value = equals ? equals + 1 : strcasecmp(flag, "--crash") == 0 ? "1" : next_word(&rest);
        if (!value)
            return QS_FAIL(run->error, QS_BAD_INPUT, "%.60s needs a value", flag);
        if (strcasecmp(flag, "--from") == 0 ? !resolve(run, value, &run->from_path)
                                            : !qs_model_set(&run->script->model, flag + 2, value, run->error))
            return false;
    }
    return true;
}

static bool read_heading(running *run, char *line)
{
    const char *name = next_word(&line);
    if (strpbrk(name, "./")) {
        if (!resolve(run, name, &run->source))
            return false;
        name = run->source.bytes;
    }
    const qs_spec *spec = run->script->find(name, run->error);
    return spec && qs_model_init(&run->script->model, spec, run->error) && read_options(run, line);
}

static bool check_properties(running *run)
{
    qs_script *script = run->script;
    const qs_properties checked =
        qs_state_checks(&script->model) & ~qs_property_bit(qs_goal_index(&script->model));
    for (int failed = 0; failed >= 0;) {
        if (!qs_world_judge(script->recorder.world, checked & ~run->reported, &failed, NULL, NULL,
                            run->error))
            return qs_add_steps_to_error(script->recorder.trace, run->error);
        if (failed < 0)
            break;
        if (!run->reported && !qs_recorder_blame(&script->recorder, failed, 0, run->error))
            return false;
        run->reported |= qs_property_bit(failed);
        run->failed_at[failed] = run->line;
    }
    return true;
}

static bool begin(running *run)
{
    qs_script *script = run->script;
    if (script->recorder.world)
        return true;
    if (script->variant && !qs_model_set(&script->model, "variant", script->variant, run->error))
        return false;
    if (run->from_path.length && !run->from &&
        !(run->from = qs_configuration_read(&script->model, run->from_path.bytes, run->error)))
        return false;
    return qs_recorder_open(&script->recorder, &script->model, run->source.length ? run->source.bytes : NULL,
                            run->from, run->error) &&
           check_properties(run);
}

static bool take_step(running *run, const char *line)
{
    qs_script *script = run->script;
    const char *refusal;
    if (!qs_recorder_line(&script->recorder, line, script->variant, &refusal, run->error))
        return false;
    if (!refusal)
        return qs_abridge(run->allowance, script->recorder.trace, run->error) && check_properties(run);
    qs_text_printf(&script->complaint, "%.200s is not enabled: %s", line, refusal);
    if (script->variant)
        return true;
    qs_text_put(&script->complaint, ". The enabled steps are:");
    return qs_write_enabled(&script->complaint, script->recorder.world, "  ", 40, run->error) &&
           QS_FAIL(run->error, QS_BAD_INPUT, "%s", qs_text_string(&script->complaint));
}

static bool run_line(running *run, char *line)
{
    qs_script *script = run->script;
    const char *rest;
    if (!script->model.spec && (rest = after_keyword(line, "version")))
        return strcmp(rest, "1") == 0 ||
               QS_FAIL(run->error, QS_BAD_INPUT, "this Quiesce reads only scripts of version %d",
                       QS_SCRIPT_VERSION);
    const bool is_heading = !script->recorder.world && !run->from;
    if (!script->model.spec || (is_heading && *line == '-')) {
        /* Only a word in quotes can hold a newline, and the compiler's messages must keep their own. */
        const bool may_hold_newline = strstr(line, "\\n");
        const bool is_read = (script->model.spec ? read_options : read_heading)(run, line);
        if (!is_read && may_hold_newline)
            qs_error_to_one_line(run->error);
        return is_read;
    }
    if (is_heading && (rest = after_keyword(line, "from"))) {
        run->from = qs_configuration_parse(&script->model, rest, script->path, run->line, run->error);
        run->is_located = !run->from;
        return run->from;
    }
    if (!begin(run))
        return false;
    if (!(rest = after_keyword(line, "expect")))
        return take_step(run, line);
    uint32_t announced = 0;
    const bool is_tested = qs_expect(&script->recorder, rest, &announced, &script->complaint, run->error);
    run->announced |= announced;
    /* qs_expect's set has no room for `asserts`, so a claim that it is violated is noted here. */
    char *violated = after_keyword((char *)rest, "violated");
    if (violated && !script->complaint.length && !announced)
        run->announced |= qs_property_bit(qs_asserts_index(&script->model));
    script->expectations += !script->complaint.length;
    return is_tested;
}

/* It is known before any step is taken. A step is a line that has a bracket after its first word. */
static bool is_short_enough(running *run, const char *text)
{
    size_t steps = 0, line = 1;
    for (; *text; text += *text == '\n', line++) {
        text += strspn(text, " \t");
        text += strcspn(text, "( \t#\n");
        if (text[strspn(text, " \t")] == '(' && ++steps > QS_MOST_SCRIPT_STEPS) {
            run->line = line;
            return QS_FAIL(run->error, QS_PAST_LIMIT, "a script has at most %d steps", QS_MOST_SCRIPT_STEPS);
        }
        text = strchrnul(text, '\n');
    }
    return true;
}

static bool run_lines(running *run, char *text)
{
    qs_script *script = run->script;
    if (!is_short_enough(run, text))
        return false;
    for (char *line; !script->complaint.length && (line = strsep(&text, "\n"));) {
        run->line += text || *line || !run->line;
        line = without_comment(line);
        if (*line && !run_line(run, line))
            return false;
    }
    if (!script->model.spec)
        return QS_FAIL(run->error, QS_BAD_INPUT, "a script starts with its protocol, as in: mac --actors 3");
    if (!begin(run) || !qs_recorder_finish(&script->recorder, run->error))
        return false;
    const qs_properties surprises = run->reported & ~run->announced;
    if (surprises && !script->complaint.length) {
        run->line = run->failed_at[__builtin_ctzll(surprises)];
        qs_text_printf(&script->complaint, "%s is violated, and the script does not expect that",
                       qs_property_name(&script->model, __builtin_ctzll(surprises)));
    }
    return qs_text_ok(&script->complaint, run->error);
}

bool qs_script_run(qs_script *script, const char *text, qs_error *error)
{
    return qs_script_run_within(script, text, NULL, error);
}

bool qs_script_run_within(qs_script *script, const char *text, qs_allowance *allowance, qs_error *error)
{
    running run = {script, error, allowance};
    char *copy = strdup(text);
    bool is_run = copy ? run_lines(&run, copy) : QS_FAIL_MEMORY(error);
    if (!is_run && !run.is_located)
        qs_error_locate(error, "%s:%zu", script->path, run.line);
    if (is_run && script->complaint.length) {
        qs_text located = {0};
        qs_text_printf(&located, "%s:%zu: %s", script->path, run.line, script->complaint.bytes);
        qs_text_free(&script->complaint);
        script->complaint = located;
        is_run = qs_text_ok(&located, error);
    }
    free(copy);
    qs_world_free(run.from);
    qs_text_free(&run.source);
    qs_text_free(&run.from_path);
    return is_run;
}

void qs_script_free(qs_script *script)
{
    qs_recorder_close(&script->recorder);
    qs_text_free(&script->complaint);
}
