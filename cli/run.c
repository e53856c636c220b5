#include "cli/files.h"
#include "cli/limits.h"
#include "cli/output.h"
#include "cli/run_report.h"
#include "explorer/support/budget.h"
#include "runtime/workloads/list.h"
#include "traces/conform/log.h"

#include <inttypes.h>
#include <strings.h>

enum { MOST_RUNS = 8 };

typedef struct request {
    const qs_workload *workload;
    qs_rt_options options;
    uint64_t divide, times;
    size_t run_count;
    cli_run runs[MOST_RUNS];
} request;

static bool find_workload(const char *name, request *asked, qs_error *error)
{
    qs_text known = {0};
    for (const qs_workload *const *each = qs_workloads; *each; each++) {
        qs_text_printf(&known, "\n  %-8s %s", (*each)->name, (*each)->summary);
        if (strcasecmp(name, (*each)->name) == 0)
            asked->workload = *each;
    }
    if (!asked->workload)
        qs_error_set(error, QS_BAD_INPUT, "there is no workload '%s'. The workloads are:%s", name,
                     qs_text_string(&known));
    qs_text_free(&known);
    return asked->workload != NULL;
}

static bool read_request(const cli_call *call, request *asked, qs_error *error)
{
    const char *detectors[QS_RT_DETECTORS + 1];
    for (int at = 0; at <= QS_RT_DETECTORS; at++)
        detectors[at] = qs_rt_detector_name((qs_rt_detector)at);
    int detector = 0;
    uint64_t threads = 0;
    *asked = (request){.options = {.memory_limit = qs_usable_memory(), .interrupt = cli_catch_interrupts()},
                       .divide = 1,
                       .times = 1};
    const bool ok = find_workload(call->operands[0], asked, error) &&
                    cli_choice(call, "detector", detectors, &detector, error) &&
                    cli_number(call, "threads", 1, QS_RT_MOST_THREADS, &threads, error) &&
                    cli_number(call, "divide", 1, QS_MOST_DIVIDE, &asked->divide, error) &&
                    cli_number(call, "times", 1, QS_MOST_TIMES, &asked->times, error) &&
                    cli_size(call, "memory", &asked->options.memory_limit, error);
    /* More than there is would get the process killed. */
    const size_t most = qs_free_memory() / 10 * 9 + 1;
    asked->options.memory_limit = asked->options.memory_limit < most ? asked->options.memory_limit : most;
    asked->options.detector = (qs_rt_detector)detector;
    asked->options.threads = threads;
    asked->options.variant = cli_value(call, "variant");
    asked->options.checked = cli_value(call, "checked") != NULL;
    return ok;
}

/* Each --gc is a run. All of them are opened, and their options tried, before the first begins. */
static bool plan_runs(const cli_call *call, request *asked, qs_error *error)
{
    const char *names[MOST_RUNS] = {qs_rt_gc_name(QS_RT_ORCA_MAC)};
    size_t count = 0;
    for (size_t at = 0; at < call->setting_count; at++) {
        if (strcmp(call->settings[at].name, "gc") != 0)
            continue;
        if (count == MOST_RUNS)
            return QS_FAIL(error, QS_BAD_INPUT, "--gc may be given at most %d times", MOST_RUNS);
        names[count++] = call->settings[at].value;
    }
    if (count > 1 && cli_value(call, "record"))
        return QS_FAIL(error, QS_BAD_INPUT, "--record takes the log of one run, so give --gc once");
    if (call->json && cli_value(call, "record") && cli_is_standard_stream(cli_value(call, "record")))
        return QS_FAIL(error, QS_BAD_INPUT, "--json and --record - cannot both have standard output");
    asked->options.record = cli_value(call, "record") ? cli_unfiltered(stdout) : NULL;
    for (size_t at = 0; at == 0 || at < count; at++) {
        cli_run *run = &asked->runs[asked->run_count++];
        *run = (cli_run){asked->workload, .detector = asked->options.detector};
        if (!cli_open_collector(names[at], &run->collector, error))
            return false;
        asked->options.gc = run->collector.gc;
        if (!qs_workload_accepts(asked->workload, run->collector.rules, &asked->options, error))
            return false;
    }
    return true;
}

static void judge(cli_run *run)
{
    const qs_rt_statistics *statistics = &run->outcome.measures.statistics;
    const bool may_leave =
        run->detector != QS_RT_FORCE || (run->collector.rules && run->collector.rules->leaves_cycles);
    if (!run->outcome.is_right)
        qs_error_set(&run->fault, QS_INTERNAL,
                     "the result is wrong, or something was not finalised exactly once");
    else if (!may_leave && statistics->collected != statistics->spawned)
        qs_error_set(&run->fault, QS_INTERNAL,
                     "leak: the run is quiescent, and some actors have not been collected");
    else if (!may_leave && run->collector.gc != QS_RT_SNAPSHOT &&
             statistics->objects_freed != statistics->objects_allocated)
        qs_error_set(&run->fault, QS_INTERNAL,
                     "leak: the run is quiescent, and some objects have not been freed");
}

/* The log is written in place, so that a run that is killed leaves its start. Bad options leave an older one
 * alone. */
static bool run_recording(const cli_call *call, request *asked, cli_run *run, qs_error *error)
{
    const char *path = cli_value(call, "record");
    const bool has_file = !cli_is_standard_stream(path);
    if (!cli_may_write(call, "--record", path, error))
        return false;
    if (has_file && !(asked->options.record = fopen(path, "we")))
        return QS_FAIL(error, QS_IO_FAILED, "cannot write %s: %m", path);
    if (path && !has_file)
        cli_free_standard_output();
    asked->options.gc = run->collector.gc;
    const bool ok = qs_workload_run(asked->workload, run->collector.rules, &asked->options,
                                    (int64_t)asked->divide, (int64_t)asked->times, &run->outcome, error);
    if (path && ftello(asked->options.record) > (off_t)QS_LARGEST_LOG)
        cli_warn("warning: the log is larger than the %zu GiB that conform reads; --divide makes it smaller",
                 QS_LARGEST_LOG >> 30);
    const bool is_closed = !has_file || fclose(asked->options.record) == 0;
    return ok && (is_closed || QS_FAIL(error, QS_IO_FAILED, "cannot write %s: %m", path));
}

static int answer(const cli_call *call, const request *asked, int status)
{
    if (!call->json) {
        asked->run_count == 1 ? cli_print_run(asked->runs) : cli_print_runs(asked->runs, asked->run_count);
        return status;
    }
    if (asked->run_count == 1)
        return cli_print_json(cli_run_json(asked->runs), status);
    /* The top level is the last run's, as it was when only the last --gc counted. */
    json_t *all = cli_run_json(&asked->runs[asked->run_count - 1]), *runs = json_array();
    for (size_t at = 0; at < asked->run_count; at++)
        json_array_append_new(runs, cli_run_json(&asked->runs[at]));
    json_object_set_new(all, "runs", runs);
    return cli_print_json(all, status);
}

/* Beside others, a run that passes --memory is one more result. */
static int run_all(const cli_call *call, request *asked)
{
    int status = CLI_DONE;
    for (cli_run *run = asked->runs; run < asked->runs + asked->run_count; run++) {
        if (run_recording(call, asked, run, &run->fault)) {
            judge(run);
        } else if (run->fault.cause != QS_INTERNAL &&
                   (run->fault.cause != QS_NO_MEMORY || asked->run_count == 1)) {
            status = cli_fail(call, &run->fault);
            return run->fault.cause == QS_NO_MEMORY || *asked->options.interrupt ? CLI_INCOMPLETE : status;
        }
        if (run->fault.cause && status != CLI_REFUTED)
            status = run->fault.cause == QS_NO_MEMORY ? CLI_INCOMPLETE : CLI_REFUTED;
    }
    return answer(call, asked, status);
}

static int run(const cli_call *call)
{
    qs_error error = {0};
    request asked;
    const int status = read_request(call, &asked, &error) && plan_runs(call, &asked, &error)
                           ? run_all(call, &asked)
                           : cli_fail(call, &error);
    for (size_t at = 0; at < asked.run_count; at++)
        cli_close_collector(&asked.runs[at].collector);
    return status;
}

static const cli_flag flags[] = {
    {"gc", "G",
     "orca-mac (the default), mac, mac-weighted, drl-collect, crgc-collect, snapshot or a .c file; may "
     "repeat"},
    {"detector", "MODE", "force (the default), normal or off"},
    {"threads", "T", "default: all cores"},
    {"divide", "D", "run a D-th of the workload"},
    {"times", "N", "run N times the workload"},
    {"record", "FILE", "write a log of every rule that fires, for conform; - is standard output"},
    {"variant", "V", "run a variant of the collector's rules"},
    {"checked", NULL, "test every guard, and catch any use after free"},
    {"memory", "SIZE", "stop at this much, such as 512M (default: most of what is free)"},
    {0},
};

const cli_command cli_run_command = {
    "run",
    "WORKLOAD",
    "Run counter, tree, mailbox, mixed, gups, ring, churn or objects on the native runtime.",
    "quiesce run churn --gc orca-mac --threads 2",
    flags,
    1,
    1,
    .run = run};
