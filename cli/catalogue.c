/* The subcommands and the built-in protocols. */
#include "cli/output.h"
#include "cli/protocols.h"
#include "properties/crgc.h"
#include "properties/crgc_collect.h"
#include "properties/drl.h"
#include "properties/drl_collect.h"
#include "properties/graph.h"
#include "properties/mac.h"
#include "properties/orca.h"
#include "properties/weighted.h"

#include <stdlib.h>
#include <string.h>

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

/* Its header declares messages and constants whose plain names are CRGC's too. */
extern const qs_definition qs_pony;

static const qs_spec *const specs[] = {&qs_mac,      &qs_orca,        &qs_drl,   &qs_mac_weighted,
                                       &qs_orca_mac, &qs_drl_collect, &qs_graph, &qs_crgc_collect};
static const qs_definition *const definitions[] = {&qs_crgc, &qs_crgc_monitors, &qs_crgc_exile, &qs_pony};

enum { SPECS = sizeof specs / sizeof(qs_spec *), DEFINITIONS = sizeof definitions / sizeof(qs_definition *) };

const qs_spec *const *cli_protocols(void)
{
    static const qs_spec *all[SPECS + DEFINITIONS + 1];
    if (all[0])
        return all;
    memcpy(all, specs, sizeof specs);
    for (size_t at = 0; at < DEFINITIONS; at++) {
        qs_error error;
        if (!(all[SPECS + at] = qs_define(definitions[at], NULL, NULL, &error))) {
            cli_warn("%s", error.message);
            exit(CLI_BAD_INPUT);
        }
    }
    return all;
}
