#include "cli/output.h"
#include "cli/own/watchdog.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void cli_warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    cli_forget_deadlock();
    fputs("quiesce: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

int cli_fail(const cli_call *call, const qs_error *error)
{
    cli_warn("%s", error->message);
    if (!call || !call->json)
        return CLI_BAD_INPUT;
    json_t *message = json_string(error->message);
    return cli_print_json(
        json_pack("{s:o}", "error", message ? message : json_string("bad input, which is not UTF-8")),
        CLI_BAD_INPUT);
}

int cli_print_json(json_t *object, int status)
{
    const bool printed =
        object && json_dumpf(object, stdout, JSON_REAL_PRECISION(9)) == 0 && putchar('\n') != EOF;
    json_decref(object);
    if (!printed)
        cli_warn("cannot write the JSON result");
    return printed ? status : CLI_BAD_INPUT;
}

static bool write_and_close(FILE *file, const qs_text *text)
{
    if (!file)
        return false;
    const bool written = fwrite(qs_text_string(text), 1, text->length, file) == text->length;
    return fclose(file) == 0 && written;
}

bool cli_write(const char *path, const qs_text *text, qs_error *error)
{
    if (!qs_text_ok(text, error))
        return false;
    if (!path || strcmp(path, "-") == 0) {
        fwrite(qs_text_string(text), 1, text->length, stdout); /* main tests the stream */
        return true;
    }
    struct stat existing;
    bool written;
    if (lstat(path, &existing) == 0 && !S_ISREG(existing.st_mode)) {
        written = write_and_close(fopen(path, "w"), text); /* a device, pipe or link must stay what it is */
    } else {
        qs_text draft = {0};
        qs_text_printf(&draft, "%s.%ld.tmp", path, (long)getpid());
        written =
            !draft.failed && write_and_close(fopen(draft.bytes, "w"), text) && rename(draft.bytes, path) == 0;
        const int cause = errno;
        if (!written && !draft.failed)
            unlink(draft.bytes);
        qs_text_free(&draft);
        errno = cause;
    }
    return written || QS_FAIL(error, QS_IO_FAILED, "cannot write %s: %s", path, strerror(errno));
}

bool cli_same_file(const char *left, const char *right)
{
    struct stat a, b;
    return left && right && stat(left, &a) == 0 && stat(right, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

const char *cli_colour(cli_style style)
{
    static const char *const codes[] = {"\033[0m", "\033[1m", "\033[1;32m", "\033[1;31m", "\033[1;33m"};
    const char *no_colour = getenv("NO_COLOR");
    return isatty(STDOUT_FILENO) && !(no_colour && *no_colour) ? codes[style] : "";
}

cli_digits cli_digits_of(qs_count128 number, bool is_grouped)
{
    cli_digits digits = {{0}};
    char *const end = digits.text + sizeof digits.text - 1, *next = end;
    for (int count = 0; number || !count; number /= 10, count++) {
        if (is_grouped && count && count % 3 == 0)
            *--next = ',';
        *--next = (char)('0' + (int)(number % 10));
    }
    memmove(digits.text, next, (size_t)(end - next) + 1);
    return digits;
}

static atomic_bool interrupted;

static void note_interrupt(int signal_number)
{
    (void)signal_number;
    atomic_store(&interrupted, true);
}

const atomic_bool *cli_catch_interrupts(void)
{
    const struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    return &interrupted;
}
