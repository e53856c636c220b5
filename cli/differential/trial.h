/* Holding one random program's runs against the model and the oracle. */
#ifndef QS_CLI_DIFFERENTIAL_TRIAL_H
#define QS_CLI_DIFFERENTIAL_TRIAL_H

#include "cli/collectors.h"
#include "runtime/programs/program.h"
#include "traces/conform/conform.h"

typedef struct cli_setup {
    cli_collector collector;
    const qs_spec *spec; /* its protocol, as the checker has it; NULL if it has none */
    qs_rt_options options;
    qs_rt_fault fault;
} cli_setup;

/* Starts as {0}. */
typedef struct cli_trial {
    qs_text complaint; /* empty if all agreed */
    const char *judge; /* who complains: "model", "oracle" or "runtime" */
    bool has_log;
    qs_text text;
    qs_log log;
    qs_conformance conformance;
} cli_trial;

/* Replaces the trial with a checked, recorded run's and then, if that agrees, an optimised run's. */
bool cli_try_program(const cli_setup *setup, const qs_program *program, uint64_t schedule, cli_trial *trial,
                     qs_error *error);
/* Makes a failing program smaller, and keeps the trial of the result. */
bool cli_shrink_program(const cli_setup *setup, qs_program *program, uint64_t most_tries,
                        const atomic_bool *interrupt, cli_trial *trial, qs_error *error);
void cli_trial_free(cli_trial *trial);

#endif
