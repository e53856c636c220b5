/* Printing errors, JSON and numbers. */
#ifndef QS_CLI_OUTPUT_H
#define QS_CLI_OUTPUT_H

#include "cli/command.h"
#include "cli/terminal.h"
#include "explorer/support/count.h"

/* Prints the error on standard error, and with --json as {"error": ...} too. Returns CLI_BAD_INPUT. */
int cli_fail(const cli_call *call, const qs_error *error);
void cli_warn(const char *format, ...) QS_PRINTF(1, 2);

/* Prints and frees the object. Returns `status`, or CLI_BAD_INPUT if the object is NULL. */
int cli_print_json(json_t *object, int status);

/* "7,801,702". */
typedef struct cli_digits {
    char text[52];
} cli_digits;
cli_digits cli_digits_of(qs_count128 number, bool is_grouped);

static inline cli_digits cli_grouped(qs_count128 number)
{
    return cli_digits_of(number, true);
}

#endif
