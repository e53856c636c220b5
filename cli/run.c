#include "cli/collectors.h"
#include "cli/output.h"
#include "explorer/support/budget.h"
#include "runtime/workloads/list.h"

#include <inttypes.h>
#include <strings.h>

typedef struct request {
    const qs_workload *workload;
    qs_rt_options options;
    uint64_t divide, times;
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
    const char *gc = cli_value(call, "gc"), *detectors[QS_RT_DETECTORS + 1];
    for (int at = 0; at <= QS_RT_DETECTORS; at++)
        detectors[at] = qs_rt_detector_name((qs_rt_detector)at);
    int detector = 0;
    uint64_t threads = 0;
    *asked = (request){.options = {.memory_limit = qs_usable_memory(), .interrupt = cli_catch_interrupts()},
                       .divide = 1,
                       .times = 1};
    const bool ok = find_workload(call->operands[0], asked, error) &&
                    (!gc || cli_find_collector(gc, &asked->options.gc, error)) &&
                    cli_choice(call, "detector", detectors, &detector, error) &&
                    cli_number(call, "threads", 1, QS_RT_MOST_THREADS, &threads, error) &&
                    cli_number(call, "divide", 1, QS_MOST_DIVIDE, &asked->divide, error) &&
                    cli_number(call, "times", 1, QS_MOST_TIMES, &asked->times, error) &&
                    cli_size(call, "memory", &asked->options.memory_limit, error);
    asked->options.detector = (qs_rt_detector)detector;
    asked->options.threads = threads;
    asked->options.variant = cli_value(call, "variant");
    asked->options.checked = cli_value(call, "checked") != NULL;
    return ok;
}

static json_t *as_json(const request *asked, const qs_workload_outcome *outcome, const char *fault)
{
    const qs_rt_statistics *s = &outcome->statistics;
    json_t *messages = json_object();
    for (size_t kind = 0; kind < QS_RT_MESSAGE_KINDS && s->messages[kind].kind; kind++)
        json_object_set_new(messages, s->messages[kind].kind,
                            json_integer((json_int_t)s->messages[kind].count));
    return json_pack("{ss ss ss sI sb ss? sI sI sI sI sI sI sI sI sI so sI sf sf}", "workload",
                     asked->workload->name, "gc", qs_rt_gc_name(asked->options.gc), "detector",
                     qs_rt_detector_name(asked->options.detector), "threads", (json_int_t)s->threads, "ok",
                     !fault, "failure", fault, "result", (json_int_t)outcome->result, "expected",
                     (json_int_t)outcome->expected, "spawned", (json_int_t)s->spawned, "collected",
                     (json_int_t)s->collected, "objects_allocated", (json_int_t)s->objects_allocated,
                     "objects_freed", (json_int_t)s->objects_freed, "attempts", (json_int_t)s->attempts,
                     "successes", (json_int_t)s->successes, "waits", (json_int_t)s->waits, "messages",
                     messages, "peak_bytes", (json_int_t)s->peak_bytes, "longest_pause", s->longest_pause,
                     "seconds", s->seconds);
}

static void print(const request *asked, const qs_workload_outcome *outcome, const char *fault)
{
    const qs_rt_statistics *s = &outcome->statistics;
    printf("%s%s%s: %s under %s, detector %s, on %zu thread%s, in %.3f s\n",
           cli_colour(fault ? CLI_BAD : CLI_GOOD), fault ? "FAILED" : "DONE", cli_colour(CLI_PLAIN),
           asked->workload->name, qs_rt_gc_name(asked->options.gc),
           qs_rt_detector_name(asked->options.detector), s->threads, s->threads == 1 ? "" : "s", s->seconds);
    if (fault)
        printf("  %s\n", fault);
    printf("  result    %s\n", cli_grouped((uint64_t)outcome->result).text);
    printf("  actors    %s spawned, %s collected\n", cli_grouped(s->spawned).text,
           cli_grouped(s->collected).text);
    if (s->objects_allocated)
        printf("  objects   %s allocated, %s freed\n", cli_grouped(s->objects_allocated).text,
               cli_grouped(s->objects_freed).text);
    printf("  detector  %s attempts, %s sets collected; longest pause %.2f ms\n",
           cli_grouped(s->attempts).text, cli_grouped(s->successes).text, s->longest_pause * 1e3);
    printf("  messages ");
    for (size_t kind = 0; kind < QS_RT_MESSAGE_KINDS && s->messages[kind].kind; kind++)
        printf("%s %s %s", kind ? "," : "", cli_grouped(s->messages[kind].count).text,
               s->messages[kind].kind);
    printf("\n  memory    %.1f MiB at most\n", (double)s->peak_bytes / (1 << 20));
}

static const char *fault_in(const request *asked, const qs_workload_outcome *outcome)
{
    if (!outcome->is_right)
        return "the result is wrong, or something was not finalised exactly once";
    if (asked->options.detector == QS_RT_FORCE &&
        outcome->statistics.collected != outcome->statistics.spawned)
        return "leak: the run is quiescent, and some actors have not been collected";
    return NULL;
}

/* The log is written in place, so that a run that is killed leaves its start. Bad options leave an older one
 * alone. */
static bool run_recording(const cli_call *call, request *asked, qs_workload_outcome *outcome, qs_error *error)
{
    const char *path = cli_value(call, "record");
    asked->options.record = path ? stdout : NULL;
    if (!qs_workload_accepts(asked->workload, &asked->options, error))
        return false;
    if (cli_same_file(path, call->db))
        return QS_FAIL(error, QS_BAD_INPUT, "--record names the store itself");
    if (path && !(asked->options.record = fopen(path, "w")))
        return QS_FAIL(error, QS_IO_FAILED, "cannot write %s: %m", path);
    const bool ok = qs_workload_run(asked->workload, &asked->options, (int64_t)asked->divide,
                                    (int64_t)asked->times, outcome, error);
    const bool is_closed = !path || fclose(asked->options.record) == 0;
    return ok && (is_closed || QS_FAIL(error, QS_IO_FAILED, "cannot write %s: %m", path));
}

static int run(const cli_call *call)
{
    qs_error error = {0};
    request asked;
    qs_workload_outcome outcome = {0};
    if (!read_request(call, &asked, &error))
        return cli_fail(call, &error);
    const bool ok = run_recording(call, &asked, &outcome, &error);
    if (!ok && error.cause != QS_INTERNAL) {
        const int status = cli_fail(call, &error);
        return error.cause == QS_NO_MEMORY || *asked.options.interrupt ? CLI_INCOMPLETE : status;
    }
    const char *fault = ok ? fault_in(&asked, &outcome) : error.message;
    if (call->json)
        return cli_print_json(as_json(&asked, &outcome, fault), fault ? CLI_REFUTED : CLI_DONE);
    print(&asked, &outcome, fault);
    return fault ? CLI_REFUTED : CLI_DONE;
}

static const cli_flag flags[] = {
    {"gc", "G", "orca-mac (the default), mac, mac-weighted, drl-collect or snapshot"},
    {"detector", "MODE", "force (the default), normal or off"},
    {"threads", "T", "default: all cores"},
    {"divide", "D", "run a D-th of the workload"},
    {"times", "N", "run N times the workload"},
    {"record", "FILE", "write a log of every rule that fires, for conform"},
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
