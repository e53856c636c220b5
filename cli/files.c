#include "cli/files.h"
#include "cli/own/compiler.h"
#include "model/clock.h"
#include "model/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* A NUL ends each path. */
static qs_text inputs;

void cli_note_input(const char *path)
{
    path = path && strcmp(path, "-") == 0 ? "/dev/stdin" : path;
    if (path)
        qs_text_append(&inputs, path, strlen(path) + 1);
}

bool cli_has_suffix(const char *path, const char *suffix)
{
    return path && strlen(path) >= strlen(suffix) &&
           strcasecmp(path + strlen(path) - strlen(suffix), suffix) == 0;
}

bool cli_same_file(const char *left, const char *right)
{
    struct stat a, b;
    if (!left || !right)
        return false;
    if (stat(left, &a) == 0 && stat(right, &b) == 0)
        return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
    char *first = qs_full_path(left), *second = qs_full_path(right);
    const bool is_same = first && second && strcmp(first, second) == 0;
    free(first);
    free(second);
    return is_same;
}

bool cli_is_regular_file(const char *path)
{
    struct stat status;
    return path && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool starts_with(const char *path, const char *magic)
{
    char start[32] = "";
    FILE *file = cli_is_regular_file(path) ? fopen(path, "rbe") : NULL;
    const bool is_read = file && fread(start, strlen(magic), 1, file) == 1;
    if (file)
        fclose(file);
    return is_read && strcmp(start, magic) == 0;
}

/* Any SQLite file counts, since a restored store has no mark of its own. */
static bool is_store(const cli_call *call, const char *path)
{
    return starts_with(path, "SQLite format 3") || cli_same_file(path, call->db);
}

/* SQLite keeps a store's latest changes in such a file, and removes it when it likes. */
static bool is_journal(const cli_call *call, const char *path)
{
    char *store =
        cli_has_suffix(path, "-journal") || cli_has_suffix(path, "-wal") || cli_has_suffix(path, "-shm")
            ? strndup(path, (size_t)(strrchr(path, '-') - path))
            : NULL;
    const bool belongs = store && is_store(call, store);
    free(store);
    return belongs;
}

static bool is_among(const qs_text *paths, const char *path)
{
    for (size_t at = 0; at < paths->length; at += strlen(paths->bytes + at) + 1)
        if (cli_same_file(paths->bytes + at, path))
            return true;
    return false;
}

static bool is_input(const char *path)
{
    qs_text included = {0};
    for (size_t at = 0; at < inputs.length; at += strlen(inputs.bytes + at) + 1)
        if (cli_has_suffix(inputs.bytes + at, ".c"))
            cli_list_included_files(inputs.bytes + at, &included);
    const bool is_read = is_among(&inputs, path) || is_among(&included, path);
    qs_text_free(&included);
    return is_read;
}

bool cli_may_write(const cli_call *call, const char *what, const char *path, qs_error *error)
{
    if (cli_is_standard_stream(path))
        return true;
    const bool is_part = is_journal(call, path);
    if (is_part || is_store(call, path))
        return QS_FAIL(error, QS_BAD_INPUT, "%s would replace %s, which is %s store; name another file", what,
                       path, is_part ? "part of a" : "a");
    if (strcmp(what, "--checkpoint") != 0 && starts_with(path, "Quiesce checkpoint "))
        return QS_FAIL(error, QS_BAD_INPUT, "%s would replace %s, which is a checkpoint; name another file",
                       what, path);
    if (cli_is_regular_file(path) && is_input(path))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "%s would replace %s, which this command reads and must not overwrite", what, path);
    return qs_text_ok(&inputs, error);
}

static bool write_and_close(FILE *file, const qs_text *text, bool syncs)
{
    if (!file)
        return false;
    const bool written = fwrite(qs_text_string(text), 1, text->length, file) == text->length &&
                         fflush(file) == 0 && (!syncs || fsync(fileno(file)) == 0);
    const int cause = errno;
    const bool is_closed = fclose(file) == 0;
    errno = written ? errno : cause;
    return is_closed && written;
}

/* The draft of a private file must be private from the start. */
static bool replace(const char *path, const qs_text *text)
{
    char name[64];
    snprintf(name, sizeof name, ".quiesce-%ld-%.0f.tmp", (long)getpid(), qs_now() * 1e6);
    const bool exists = cli_is_regular_file(path);
    char *draft = !exists || access(path, W_OK) == 0 ? qs_path_beside(path, name) : NULL;
    const int descriptor =
        draft ? open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? S_IRUSR | S_IWUSR : DEFFILEMODE)
              : -1;
    const bool written = descriptor >= 0 && write_and_close(fdopen(descriptor, "w"), text, true) &&
                         qs_replace_file(draft, path);
    const int cause = errno;
    if (!written && descriptor >= 0)
        unlink(draft);
    free(draft);
    errno = cause;
    return written;
}

bool cli_write(const char *path, const qs_text *text, qs_error *error)
{
    if (!qs_text_ok(text, error))
        return false;
    if (cli_is_standard_stream(path)) {
        fwrite(qs_text_string(text), 1, text->length, stdout); /* main tests the stream */
        return true;
    }
    /* A device or a pipe must stay what it is, and so must an open file that is named by its descriptor. */
    const bool stays = (access(path, F_OK) == 0 && !cli_is_regular_file(path)) ||
                       strncmp(path, "/dev/std", 8) == 0 || strncmp(path, "/dev/fd/", 8) == 0;
    char *real = stays ? NULL : qs_full_path(path);
    const bool written =
        stays ? write_and_close(fopen(path, "ae"), text, false) : real && replace(real, text);
    if (!written)
        qs_error_set(error, QS_IO_FAILED, "cannot write %s: %s", path, strerror(errno));
    free(real);
    return written;
}
