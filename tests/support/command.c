#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <ftw.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Each Criterion test has a process to itself. */
static char scratch[4096];
static qs_text out, err;
static json_t *parsed;

void enter_scratch_directory(void)
{
    snprintf(scratch, sizeof scratch, "%s/quiesce-test-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    cr_assert(mkdtemp(scratch) && chdir(scratch) == 0);
}

void enter_copy_of_rules(void)
{
    enter_scratch_directory();
    assert_shell(0, "", "cp \"$SOURCE_DIR\"/tests/cli/rules/* .");
}

void enter_copy_of_cases(void)
{
    enter_copy_of_rules();
    assert_shell(0, "", "cp \"$SOURCE_DIR\"/tests/cli/cases/* .");
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

void leave_scratch_directory(void)
{
    if (chdir("/") == 0)
        nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static const char *read_back(FILE *file, qs_text *text)
{
    char block[4096];
    qs_text_reset(text);
    rewind(file);
    for (size_t length; (length = fread(block, 1, sizeof block, file)) > 0;)
        qs_text_append(text, block, length);
    fclose(file);
    return qs_text_string(text);
}

ran run_shell(const char *format, ...)
{
    static const char prelude[] =
        "PATH=\"${QUIESCE%/*}:$PATH\"; "
        "export XDG_CACHE_HOME=${QUIESCE_TEST_CACHE:-$PWD/.cache}; unset BXFI_MAP; eval \"$0\"";
    char *command;
    va_list arguments;
    va_start(arguments, format);
    cr_assert(vasprintf(&command, format, arguments) >= 0);
    va_end(arguments);
    setenv("QUIESCE", QUIESCE_PATH, 1);
    setenv("SOURCE_DIR", SOURCE_DIR, 1);

    FILE *out_file = tmpfile(), *err_file = tmpfile();
    cr_assert(out_file && err_file);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", 0, 0);
    posix_spawn_file_actions_adddup2(&actions, fileno(out_file), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(err_file), STDERR_FILENO);
    pid_t child;
    int status = 0;
    char *const words[] = {"bash", "-c", (char *)prelude, command, NULL};
    cr_assert(posix_spawnp(&child, "bash", &actions, NULL, words, environ) == 0 &&
              waitpid(child, &status, 0) == child);
    posix_spawn_file_actions_destroy(&actions);
    free(command);
    json_decref(parsed);
    parsed = NULL;
    return (ran){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_back(out_file, &out),
                 read_back(err_file, &err)};
}

ran assert_shell(int status, const char *words, const char *format, ...)
{
    char *command;
    va_list arguments;
    va_start(arguments, format);
    cr_assert(vasprintf(&command, format, arguments) >= 0);
    va_end(arguments);
    const ran result = run_shell("%s", command);
    cr_assert(result.status == status && (strstr(result.out, words) || strstr(result.err, words)),
              "%s\nwanted status %d and '%s', but got %d and:\n%.3000s%.3000s", command, status, words,
              result.status, result.out, result.err);
    free(command);
    return result;
}

long long output_number(const char *key)
{
    const json_t *value = json_object_get(output_json(), key);
    cr_assert(json_is_integer(value), "no number %s in %s", key, qs_text_string(&out));
    return json_integer_value(value);
}

const char *output_string(const char *key)
{
    const json_t *value = json_object_get(output_json(), key);
    cr_assert(json_is_string(value), "no string %s in %s", key, qs_text_string(&out));
    return json_string_value(value);
}

json_t *output_json(void)
{
    json_error_t error;
    if (!parsed)
        parsed = json_loads(qs_text_string(&out), 0, &error);
    cr_assert(parsed, "not JSON: %s%s", qs_text_string(&out), qs_text_string(&err));
    return parsed;
}

void write_file(const char *path, const void *bytes, size_t length)
{
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
}

void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
}
