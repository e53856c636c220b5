/* Writing to the terminal. */
#ifndef QS_CLI_OUTPUT_H
#define QS_CLI_OUTPUT_H

#include "cli/command.h"
#include "explorer/support/count.h"

#include <stdatomic.h>

/* Prints the error on standard error, and with --json as {"error": ...} too. Returns CLI_BAD_INPUT. */
int cli_fail(const cli_call *call, const qs_error *error);
void cli_warn(const char *format, ...) QS_PRINTF(1, 2);

/* Prints and frees the object. Returns `status`, or CLI_BAD_INPUT if the object is NULL. */
int cli_print_json(json_t *object, int status);

/* Writes to the file, replacing it only once all is written, or to standard output if `path` is NULL or "-".
 */
bool cli_write(const char *path, const qs_text *text, qs_error *error);

/* False if either is NULL or missing. */
bool cli_same_file(const char *left, const char *right);

typedef enum cli_style { CLI_PLAIN, CLI_BOLD, CLI_GOOD, CLI_BAD, CLI_UNSURE } cli_style;

/* An escape sequence if standard output is a terminal and NO_COLOR is not set, and otherwise "". */
const char *cli_colour(cli_style style);

/* "7,801,702". */
typedef struct cli_digits {
    char text[52];
} cli_digits;
cli_digits cli_digits_of(qs_count128 number, bool is_grouped);

static inline cli_digits cli_grouped(qs_count128 number)
{
    return cli_digits_of(number, true);
}

/* From this call on, SIGINT and SIGTERM set the flag. */
const atomic_bool *cli_catch_interrupts(void);

#endif
