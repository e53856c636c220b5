#ifndef QS_CLI_HOME_H
#define QS_CLI_HOME_H

#include <limits.h>

/* The folder that the command is in, or "." if that cannot be told. */
void cli_find_home(char home[PATH_MAX]);

#endif
