/* Running programs as a user would. Any failure to do so fails the test. */
#ifndef QS_TESTS_SUPPORT_COMMAND_H
#define QS_TESTS_SUPPORT_COMMAND_H

#include "model/text.h"

#include <jansson.h>

/* Criterion's .init and .fini for a test that makes files: it then runs in a new, empty directory. */
void enter_scratch_directory(void);
void leave_scratch_directory(void);

typedef struct ran {
    int status; /* 128 + the signal, if one ended it */
    const char *out, *err;
} ran;

/* Runs a shell command in the current directory, with $QUIESCE and $SOURCE_DIR set and `quiesce` on the
 * PATH. The strings last until the next call. */
ran run_shell(const char *format, ...) QS_PRINTF(1, 2);

/* The command must end with this status, and print these words on either stream. */
ran assert_shell(int status, const char *words, const char *format, ...) QS_PRINTF(3, 4);

/* A member of the last command's JSON, which must be there. */
long long output_number(const char *key);
const char *output_string(const char *key);

/* The last command's standard output, parsed. It lasts until the next command. */
json_t *output_json(void);

void write_file(const char *path, const void *bytes, size_t length);
void write_text(const char *path, const char *text);

#endif
