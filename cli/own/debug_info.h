/* Names and lines from a loaded file's debugging information, for messages. Each is false if the file has
 * none, or if Quiesce was built without libdw. */
#ifndef QS_CLI_OWN_DEBUG_INFO_H
#define QS_CLI_OWN_DEBUG_INFO_H

#include <stdbool.h>
#include <stddef.h>

typedef struct cli_label {
    char text[160];
} cli_label;

/* "rules.c:12". */
bool cli_find_line(const void *code, cli_label *line);
bool cli_find_variable(const void *address, cli_label *name);
/* The size of the variable that starts at the address. */
bool cli_find_size(const void *address, size_t *size);

#endif
