/* Loading a user's own protocol. It stays loaded until the process ends. */
#ifndef QS_CLI_OWN_LOAD_H
#define QS_CLI_OWN_LOAD_H

#include "model/spec.h"
#include "runtime/runtime.h"

const qs_spec *cli_load_library(const char *path, qs_error *error);

/* Compiles the file, unless the cache has the result. */
const qs_spec *cli_load_source(const char *path, qs_error *error);
/* Likewise, against the runtime's host. */
const qs_rt_source *cli_load_collector(const char *path, qs_error *error);

#endif
