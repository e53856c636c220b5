#include "cli/run_report.h"
#include "cli/output.h"

#include <string.h>

json_t *cli_run_json(const cli_run *run)
{
    const qs_workload_outcome *outcome = &run->outcome;
    const char *fault = run->fault.cause ? run->fault.message : NULL;
    const qs_rt_statistics *s = &outcome->measures.statistics;
    json_t *messages = json_object();
    for (size_t kind = 0; kind < QS_RT_MESSAGE_KINDS && s->messages[kind].kind; kind++)
        json_object_set_new(messages, s->messages[kind].kind,
                            json_integer((json_int_t)s->messages[kind].count));
    return json_pack(
        "{ss ss ss sI sb ss? sI sI sI sI sI sI sI sI sI so sI sf sf sI sf sf}", "workload",
        run->workload->name, "gc", run->collector.name, "detector", qs_rt_detector_name(run->detector),
        "threads", (json_int_t)s->threads, "ok", !fault, "failure", fault, "result",
        (json_int_t)outcome->result, "expected", (json_int_t)outcome->expected, "spawned",
        (json_int_t)s->spawned, "collected", (json_int_t)s->collected, "objects_allocated",
        (json_int_t)s->objects_allocated, "objects_freed", (json_int_t)s->objects_freed, "attempts",
        (json_int_t)s->attempts, "successes", (json_int_t)s->successes, "waits", (json_int_t)s->waits,
        "messages", messages, "peak_bytes", (json_int_t)s->peak_bytes, "longest_pause", s->longest_pause,
        "seconds", s->seconds, "protocol_messages", (json_int_t)outcome->measures.protocol_messages,
        "mean_wait", outcome->measures.mean_wait, "longest_wait", outcome->measures.longest_wait);
}

void cli_print_run(const cli_run *run)
{
    const qs_workload_outcome *outcome = &run->outcome;
    const char *fault = run->fault.cause ? run->fault.message : NULL;
    const qs_rt_statistics *s = &outcome->measures.statistics;
    printf("%s%s%s: %s under %s, detector %s, on %zu thread%s, in %.3f s\n",
           cli_colour(fault ? CLI_BAD : CLI_GOOD), fault ? "FAILED" : "DONE", cli_colour(CLI_PLAIN),
           run->workload->name, run->collector.name, qs_rt_detector_name(run->detector), s->threads,
           s->threads == 1 ? "" : "s", s->seconds);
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
    if (s->collected)
        printf("  garbage   freed %.1f ms after its last behaviour on average, and %.1f ms at most\n",
               outcome->measures.mean_wait * 1e3, outcome->measures.longest_wait * 1e3);
}

enum row { SECONDS, MEMORY, PAUSE, MESSAGES, MEAN_WAIT, LONGEST_WAIT, UNCOLLECTED, ROWS };

static void print_cell(const cli_run *run, enum row row, int width)
{
    const qs_rt_measures *m = &run->outcome.measures;
    const qs_rt_statistics *s = &m->statistics;
    const double figures[ROWS] = {[SECONDS] = s->seconds,
                                  [MEMORY] = (double)s->peak_bytes / (1 << 20),
                                  [PAUSE] = s->longest_pause * 1e3,
                                  [MEAN_WAIT] = m->mean_wait * 1e3,
                                  [LONGEST_WAIT] = m->longest_wait * 1e3};
    if (row == MESSAGES || row == UNCOLLECTED)
        printf("%*s", width,
               cli_grouped(row == MESSAGES ? m->protocol_messages : s->spawned - s->collected).text);
    else if (!s->collected && row >= MEAN_WAIT)
        printf("%*s", width, "-");
    else
        printf("%*.*f", width, row == SECONDS ? 3 : 1, figures[row]);
}

static int width_of(const cli_run *run)
{
    enum { LEAST = 12, GAP = 2 };
    const size_t name = strlen(run->collector.name);
    return GAP + (name > LEAST ? (int)name : LEAST);
}

void cli_print_runs(const cli_run *runs, size_t count)
{
    static const char *const labels[ROWS] = {"seconds",
                                             "peak memory, MiB",
                                             "longest pause, ms",
                                             "protocol messages",
                                             "garbage's mean wait, ms",
                                             "its longest wait, ms",
                                             "actors not collected"};
    enum { LABEL_WIDTH = 24 };
    const size_t threads = runs->outcome.measures.statistics.threads;
    printf("%s, detector %s, on %zu thread%s\n%*s", runs->workload->name, qs_rt_detector_name(runs->detector),
           threads, threads == 1 ? "" : "s", LABEL_WIDTH, "");
    for (size_t at = 0; at < count; at++)
        printf("%*s", width_of(&runs[at]), runs[at].collector.name);
    for (enum row row = 0; row < ROWS; row++) {
        printf("\n%-*s", LABEL_WIDTH, labels[row]);
        for (size_t at = 0; at < count; at++)
            print_cell(&runs[at], row, width_of(&runs[at]));
    }
    putchar('\n');
    for (size_t at = 0; at < count; at++)
        if (runs[at].fault.cause)
            printf("%sFAILED%s: %s: %s\n", cli_colour(CLI_BAD), cli_colour(CLI_PLAIN),
                   runs[at].collector.name, runs[at].fault.message);
}
