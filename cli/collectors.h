#ifndef QS_CLI_COLLECTORS_H
#define QS_CLI_COLLECTORS_H

#include "runtime/runtime.h"

/* The runtime's collector of this name. The error lists them. */
bool cli_find_collector(const char *name, qs_rt_gc *gc, qs_error *error);

#endif
