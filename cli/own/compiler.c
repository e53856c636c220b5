#include "cli/own/compiler.h"
#include "cli/home.h"
#include "model/input.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xxhash.h>

static void add_word(qs_text *words, const char *word)
{
    qs_text_append(words, word, strlen(word) + 1);
}

static void add_words(qs_text *words, const char *list)
{
    static const char blanks[] = " \t\n";
    while (list && *(list += strspn(list, blanks))) {
        const size_t length = strcspn(list, blanks);
        qs_text_append(words, list, length);
        add_word(words, "");
        list += length;
    }
}

/* A relative path could pass for an option, or for a response file. */
static void add_path(qs_text *words, const char *path)
{
    qs_text_put(words, *path == '-' || *path == '@' ? "./" : "");
    add_word(words, path);
}

static bool has_headers(const char *directory, const char *below, qs_text *found)
{
    qs_text_reset(found);
    qs_text_printf(found, "%s/%s/quiesce.h", directory, below);
    char *real = realpath(qs_text_string(found), NULL);
    if (!real)
        return false;
    qs_text_reset(found);
    qs_text_append(found, real, strlen(real) - strlen("/quiesce.h"));
    free(real);
    return true;
}

/* A build directory has a file that names its sources. An installation may have been moved as a whole. */
static bool add_header_directory(qs_text *words, bool is_for_runtime, qs_error *error)
{
    char home[PATH_MAX];
    cli_find_home(home);
    qs_text found = {0}, sources = {0};
    qs_text_printf(&found, "%s/quiesce.sources", home);
    const bool in_build = qs_read_text(qs_text_string(&found), PATH_MAX, &sources, error) && sources.length;
    if (in_build)
        sources.bytes[strcspn(sources.bytes, "\n")] = '\0';
    const bool exists =
        in_build ? has_headers(sources.bytes, ".", &found)
                 : has_headers(home, QS_HEADERS_FROM_COMMAND, &found) || has_headers(QS_HEADERS, ".", &found);
    add_word(words, "-I");
    add_word(words, qs_text_string(&found));
    if (is_for_runtime) {
        add_words(words, "-DQS_COLLECTOR=" CLI_COLLECTOR_SYMBOL " -include");
        qs_text_put(&found, "/runtime/native.h");
        add_word(words, qs_text_string(&found));
    }
    if (!exists)
        qs_error_set(error, QS_IO_FAILED, "cannot find quiesce.h, which should be in %s",
                     in_build ? sources.bytes : QS_HEADERS);
    qs_text_free(&found);
    qs_text_free(&sources);
    return exists;
}

static bool file_equals(const char *path, const qs_text *text)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    size_t same = 0;
    int byte;
    while ((byte = getc(file)) != EOF && same < text->length && byte == (unsigned char)text->bytes[same])
        same++;
    fclose(file);
    return byte == EOF && same == text->length;
}

/* Messages about the copy name the original, and its neighbours can still be included. */
static bool add_copy(cli_compiler *compiler, const qs_text *code, const char *scratch, qs_error *error)
{
    qs_text_printf(&compiler->copy, "%s/%ld.c", scratch, (long)getpid());
    FILE *file = compiler->copy.failed ? NULL : fopen(compiler->copy.bytes, "w");
    if (file) {
        fputs("#line 1 \"", file);
        for (const char *at = compiler->source; *at; at++)
            fprintf(file, "\\%03o", (unsigned char)*at);
        fprintf(file, "\"\n%s", qs_text_string(code));
    }
    if (!file || (ferror(file) | fclose(file)))
        return QS_FAIL(error, QS_IO_FAILED, "cannot write in %s: %s", scratch, strerror(errno));
    const char *slash = strrchr(compiler->source, '/');
    add_word(&compiler->words, "-iquote");
    qs_text_put(&compiler->words, *compiler->source == '/' ? "" : "./");
    qs_text_append(&compiler->words, compiler->source, slash ? (size_t)(slash + 1 - compiler->source) : 0);
    add_word(&compiler->words, "");
    return true;
}

bool cli_compiler_open(cli_compiler *compiler, const char *source, const char *scratch, qs_error *error)
{
    qs_text code = {0}, *words = &compiler->words;
    compiler->source = source;
    add_words(words, getenv("CC"));
    add_words(words, words->length ? "" : "cc");
    add_words(
        words,
        "-std=gnu11 -O2 -g -fPIC -fvisibility=hidden -fstack-protector-strong -Wall -Wno-missing-braces "
        "-Werror=implicit-function-declaration -Werror=incompatible-pointer-types");
    const bool opened = qs_read_text(source, CLI_LARGEST_SOURCE, &code, error) &&
                        add_header_directory(words, compiler->is_for_runtime, error) &&
                        (file_equals(source, &code) || add_copy(compiler, &code, scratch, error));
    add_words(words, getenv("QUIESCE_CFLAGS"));
    qs_text_free(&code);
    return opened && qs_text_ok(words, error);
}

void cli_compiler_close(cli_compiler *compiler)
{
    if (compiler->copy.length)
        unlink(compiler->copy.bytes);
    qs_text_free(&compiler->copy);
    qs_text_free(&compiler->words);
}

static bool start(const qs_text *words, int output, pid_t *child, qs_error *error)
{
    char **list = words->failed ? NULL : calloc(words->length + 1, sizeof *list);
    if (!list)
        return QS_FAIL_MEMORY(error);
    for (size_t at = 0, count = 0; at < words->length; at += strlen(words->bytes + at) + 1)
        list[count++] = words->bytes + at;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    const int failure = posix_spawnp(child, words->bytes, &actions, NULL, list, environ);
    posix_spawn_file_actions_destroy(&actions);
    free(list);
    return !failure || QS_FAIL(error, QS_IO_FAILED, "cannot run the C compiler '%s': %s; CC names another",
                               words->bytes, strerror(failure));
}

/* `printed` gains the compiler's standard output. */
static bool run(const cli_compiler *compiler, const char *flags, const char *library, qs_text *printed,
                qs_error *error)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return QS_FAIL(error, QS_IO_FAILED, "cannot run the C compiler: %s", strerror(errno));
    qs_text words = {0};
    qs_text_append(&words, compiler->words.bytes, compiler->words.length);
    add_words(&words, flags);
    if (library)
        add_path(&words, library);
    add_words(&words, "-x c");
    add_path(&words, compiler->copy.length ? compiler->copy.bytes : compiler->source);
    pid_t child;
    const bool started = start(&words, ends[1], &child, error);
    qs_text_free(&words);
    close(ends[1]);
    char block[1 << 14];
    for (ssize_t length; (length = TEMP_FAILURE_RETRY(read(ends[0], block, sizeof block))) > 0;)
        qs_text_append(printed, block, (size_t)length);
    close(ends[0]);
    int status;
    return started && ((TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) == child && status == 0) ||
                       QS_FAIL(error, QS_BAD_INPUT, "%s does not compile", compiler->source));
}

bool cli_compiler_digest(const cli_compiler *compiler, cli_digest *digest, qs_error *error)
{
    qs_text all = {0};
    qs_text_append(&all, compiler->words.bytes, compiler->words.length);
    /* Messages give the name that the library was built under. */
    add_word(&all, compiler->source);
    /* -dD brings in the compiler's version and target, and -P leaves out the paths. */
    const bool read = run(compiler, "-E -dD -P -w", NULL, &all, error) && qs_text_ok(&all, error);
    const XXH128_hash_t hash = XXH3_128bits(qs_text_string(&all), all.length);
    snprintf(digest->hex, sizeof digest->hex, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
    qs_text_free(&all);
    return read;
}

bool cli_compiler_build(const cli_compiler *compiler, const char *library, qs_error *error)
{
    qs_text printed = {0};
    const bool built = run(compiler, "-shared -Wl,--build-id -o", library, &printed, error);
    fputs(qs_text_string(&printed), stderr);
    qs_text_free(&printed);
    return built;
}

/* The compiler writes them as a rule of Make. */
static void add_prerequisites(const char *rule, qs_text *paths)
{
    for (const char *at = strchrnul(rule, ':'); *at && *++at;) {
        const bool is_escape = (*at == '\\' && at[1] && strchr(" #", at[1])) || (*at == '$' && at[1] == '$');
        at += is_escape;
        qs_text_append(paths, is_escape || !strchr(" \n", *at) ? at : "", 1);
    }
    qs_text_append(paths, "", 1);
}

void cli_list_included_files(const char *source, qs_text *paths)
{
    qs_error unwanted;
    qs_text rule = {0};
    cli_compiler compiler = {0};
    char scratch[] = P_tmpdir "/quiesce-XXXXXX";
    const bool has_scratch = mkdtemp(scratch);
    if (cli_compiler_open(&compiler, source, scratch, &unwanted) &&
        run(&compiler, "-MM -MG -MT protocol -w", NULL, &rule, &unwanted))
        add_prerequisites(qs_text_string(&rule), paths);
    cli_compiler_close(&compiler);
    if (has_scratch)
        rmdir(scratch);
    qs_text_free(&rule);
}
