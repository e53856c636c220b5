/* Loading a user's own protocol. It stays loaded until the process ends. */
#ifndef QS_CLI_OWN_LOAD_H
#define QS_CLI_OWN_LOAD_H

#include "model/spec.h"

const qs_spec *cli_load_library(const char *path, qs_error *error);

/* Compiles the file, unless the cache has the result. */
const qs_spec *cli_load_source(const char *path, qs_error *error);

#endif
