/* Running programs as a user would. Any failure to do so fails the test. */
#ifndef QS_TESTS_SUPPORT_COMMAND_H
#define QS_TESTS_SUPPORT_COMMAND_H

#include "model/text.h"

#include <jansson.h>

/* Criterion's .init and .fini for a test that makes files: it then runs in a new, empty directory. */
void enter_scratch_directory(void);
void leave_scratch_directory(void);
/* An .init whose directory has a copy of tests/cli/rules. */
void enter_copy_of_rules(void);
/* The same, with tests/cli/cases too. */
void enter_copy_of_cases(void);

typedef struct ran {
    int status; /* 128 + the signal, if one ended it */
    const char *out, *err;
} ran;

/* Runs a shell command in the current directory, with $QUIESCE and $SOURCE_DIR set and `quiesce` on the
 * PATH. The strings last until the next call. */
ran run_shell(const char *format, ...) QS_PRINTF(1, 2);

/* The command must end with this status, and print these words on either stream. */
ran assert_shell(int status, const char *words, const char *format, ...) QS_PRINTF(3, 4);

/* The start of a command that runs ranks on this machine; their number follows. Open MPI leaks, and is not
 * instrumented. */
#define MPIRUN                                                                                               \
    "ASAN_OPTIONS=detect_leaks=0 mpirun $([ $EUID = 0 ] && echo --allow-run-as-root) --oversubscribe --mca " \
    "btl self,vader --mca oob_tcp_if_include lo -n"

/* A member of the last command's JSON, which must be there. */
long long output_number(const char *key);
const char *output_string(const char *key);

/* The last command's standard output, parsed. It lasts until the next command. */
json_t *output_json(void);

void write_file(const char *path, const void *bytes, size_t length);
void write_text(const char *path, const char *text);

#endif
