/* Finding a collector by what the user calls it: a built-in one's name, or a file. */
#ifndef QS_CLI_COLLECTORS_H
#define QS_CLI_COLLECTORS_H

#include "runtime/runtime.h"

typedef struct cli_collector {
    const char *name;
    qs_rt_gc gc;
    qs_rt_rules *rules; /* NULL if `gc` says which it is */
    const char *path;   /* NULL if it is built in */
} cli_collector;

/* The error lists the built-in ones. Close the collector even after it. */
bool cli_open_collector(const char *name, cli_collector *collector, qs_error *error);
void cli_close_collector(cli_collector *collector);

#endif
