/* Running the C compiler on a user's protocol. No shell takes part, and its messages go straight to standard
 * error. */
#ifndef QS_CLI_OWN_COMPILER_H
#define QS_CLI_OWN_COMPILER_H

#include "model/text.h"

/* The qs_rt_source of a file that was compiled for the runtime. */
#define CLI_COLLECTOR_SYMBOL "qs_plug_in"

enum { CLI_LARGEST_SOURCE = 16 << 20 };

/* Starts as {0}. */
typedef struct cli_compiler {
    const char *source;  /* as the user named it */
    bool is_for_runtime; /* the caller sets it before opening */
    qs_text words;       /* the command so far; a NUL ends each word */
    qs_text copy;        /* the path of the source's copy in UTF-8, if it needed one */
} cli_compiler;

typedef struct cli_digest {
    char hex[33];
} cli_digest;

/* `scratch` is a directory that may be written to. Close the compiler even after an error. */
bool cli_compiler_open(cli_compiler *compiler, const char *source, const char *scratch, qs_error *error);
void cli_compiler_close(cli_compiler *compiler);

/* A hash of the command, and of the source with all that it includes. */
bool cli_compiler_digest(const cli_compiler *compiler, cli_digest *digest, qs_error *error);
bool cli_compiler_build(const cli_compiler *compiler, const char *library, qs_error *error);

/* Appends the paths of the user's files that the source includes, each with a NUL, as far as they can be
 * told. */
void cli_list_included_files(const char *source, qs_text *paths);

#endif
