/* The subcommands and the built-in protocols. */
#include "cli/protocols.h"
#include "properties/drl.h"
#include "properties/drl_collect.h"
#include "properties/graph.h"
#include "properties/mac.h"
#include "properties/orca.h"
#include "properties/weighted.h"

extern const cli_command cli_check_command, cli_simulate_command, cli_list_command, cli_audit_command,
    cli_traces_command, cli_show_command, cli_replay_command, cli_step_command, cli_garbage_command,
    cli_run_command, cli_conform_command, cli_diff_command;

const cli_command *const cli_commands[] = {&cli_check_command,
                                           &cli_simulate_command,
                                           &cli_list_command,
                                           &cli_audit_command,
                                           &cli_traces_command,
                                           &cli_show_command,
                                           &cli_replay_command,
                                           &cli_step_command,
                                           &cli_garbage_command,
                                           &cli_run_command,
                                           &cli_conform_command,
                                           &cli_diff_command,
                                           NULL};

const qs_spec *const cli_protocols[] = {&qs_mac,      &qs_orca,        &qs_drl,   &qs_mac_weighted,
                                        &qs_orca_mac, &qs_drl_collect, &qs_graph, NULL};
