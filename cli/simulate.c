#include "cli/own/watchdog.h"
#include "cli/verdict.h"

enum { USUAL_RUNS = 2000 };

static int run(const cli_call *call)
{
    qs_error error;
    cli_question question = {0};
    qs_report report = {0};
    uint64_t threads = 0, steps = 0;
    qs_simulate_options options = {.seed = 1, .runs = USUAL_RUNS, .interrupt = cli_catch_interrupts()};
    bool ok = cli_number(call, "seed", 0, UINT64_MAX, &options.seed, &error) &&
              cli_number(call, "runs", 1, INT64_MAX, &options.runs, &error) &&
              cli_number(call, "steps", 1, 100000000, &steps, &error) &&
              cli_number(call, "threads", 1, QS_MAX_THREADS, &threads, &error) &&
              cli_seconds(call, "time", &options.seconds, &error) && cli_ask(call, &question, &error);
    /* A random run has no loop, so the report lists these as not checked. */
    if (ok && !question.model.properties_named)
        question.model.properties = qs_invariants_checked(&question.model);
    const bool fills_time = options.seconds > 0 && !cli_value(call, "runs");
    options.runs = fills_time ? INT64_MAX : options.runs;
    options.from = question.from;
    options.threads = (unsigned)threads;
    options.most_steps = steps;
    cli_watch_deadline(options.seconds, options.interrupt);
    qs_details details = {0};
    ok = ok && qs_simulate_in_detail(&question.model, &options, fills_time ? USUAL_RUNS : 0, &report,
                                     &question.runs, &details, &error);
    const int status = cli_answer(call, &question, &report, &details, ok ? NULL : &error);
    qs_details_free(&details);
    qs_report_free(&report);
    cli_question_free(&question);
    return status;
}

static const cli_flag flags[] = {
    {"from", "FILE", "start from this configuration, in JSON"},
    {"seed", "S", "default: 1"},
    {"runs", "R", "default: 2000, or as many as --time allows"},
    {"steps", "N", "the longest run (default: 200, and 20 for each unit of budget)"},
    {"threads", "T", "default: all cores"},
    {"time", "SECONDS", "stop after this long"},
    {0},
};

const cli_command cli_simulate_command = {"simulate",
                                          "PROTOCOL",
                                          "Look for a failure in random runs, at bounds too large to check.",
                                          "quiesce simulate mac --actors 10 --sends 50 --variant no-confirm",
                                          flags,
                                          1,
                                          1,
                                          .takes_model_options = true,
                                          run};
