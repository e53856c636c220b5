#include "cli/output.h"
#include "cli/own/watchdog.h"
#include "cli/progress.h"
#include "traces/json.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void cli_warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    cli_forget_deadlock();
    cli_end_progress();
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
    json_t *message = qs_json_string(error->message);
    return cli_print_json(json_pack("{s:o}", "error", message ? message : json_string("out of memory")),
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
