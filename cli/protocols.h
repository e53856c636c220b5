/* The protocols that a name on the command line can mean. */
#ifndef QS_CLI_PROTOCOLS_H
#define QS_CLI_PROTOCOLS_H

#include "cli/command.h"

/* The built-in ones; ends with NULL. */
const qs_spec *const *cli_protocols(void);

bool cli_is_built_in(const qs_spec *spec);

/* Whether the name is the path of a user's own protocol. */
bool cli_is_protocol_file(const char *name);

/* A built-in protocol, or a .c or .so file, which is loaded. The error lists the valid names. */
const qs_spec *cli_find_protocol(const char *name, qs_error *error);

/* The named protocol, with the call's model options. */
bool cli_model(const cli_call *call, const char *name, qs_model *model, qs_error *error);

#endif
