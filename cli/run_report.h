/* What `run` prints. */
#ifndef QS_CLI_RUN_REPORT_H
#define QS_CLI_RUN_REPORT_H

#include "cli/collectors.h"
#include "runtime/workloads/workload.h"

#include <jansson.h>

typedef struct cli_run {
    const qs_workload *workload;
    cli_collector collector;
    qs_rt_detector detector;
    qs_workload_outcome outcome;
    qs_error fault; /* its cause is QS_OK if the run went well */
} cli_run;

json_t *cli_run_json(const cli_run *run);
void cli_print_run(const cli_run *run);
/* One column for each. */
void cli_print_runs(const cli_run *runs, size_t count);

#endif
