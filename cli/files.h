/* Writing the files that a command is asked for, and never over a store or over what the command reads. */
#ifndef QS_CLI_FILES_H
#define QS_CLI_FILES_H

#include "cli/command.h"

/* Notes a file that the command reads. `path` may be NULL, or "-" for standard input. For a protocol's
 * source, the files that it includes count too. */
void cli_note_input(const char *path);

/* Refuses a path that is a store, a checkpoint or an input, whatever it is called. `what` is the flag or the
 * command that names it. NULL and "-" pass. */
bool cli_may_write(const cli_call *call, const char *what, const char *path, qs_error *error);

/* Writes to the file, replacing it only once all is written, or to standard output if `path` is NULL or "-".
 * Ask cli_may_write first. */
bool cli_write(const char *path, const qs_text *text, qs_error *error);

static inline bool cli_is_standard_stream(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

/* Whether both name one file, which need not exist yet. False if either is NULL. */
bool cli_same_file(const char *left, const char *right);
/* False if it is NULL or missing. */
bool cli_is_regular_file(const char *path);
/* In any letter case. `path` may be NULL. */
bool cli_has_suffix(const char *path, const char *suffix);

#endif
