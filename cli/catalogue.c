/* The subcommands and the built-in protocols. */
#include "catalogue_lists.h"
#include "cli/protocols.h"

#define DECLARE_COMMAND(name) extern const cli_command cli_##name##_command;
#define LIST_COMMAND(name) &cli_##name##_command,
#define DECLARE_PROTOCOL(name) extern const qs_spec qs_##name;
#define LIST_PROTOCOL(name) &qs_##name,

COMMANDS(DECLARE_COMMAND)
PROTOCOLS(DECLARE_PROTOCOL)

const cli_command *const cli_commands[] = {COMMANDS(LIST_COMMAND) NULL};
const qs_spec *const cli_protocols[] = {PROTOCOLS(LIST_PROTOCOL) NULL};
