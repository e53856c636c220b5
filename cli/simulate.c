#include "cli/limits.h"
#include "cli/progress.h"
#include "cli/ranks.h"
#include "cli/verdict.h"
#include "traces/json.h"

enum { USUAL_RUNS = 2000 };

static void show_progress(uint64_t runs)
{
    static double next;
    if (qs_now() < next)
        return;
    next = qs_now() + 0.1;
    cli_set_progress("%s runs", cli_grouped(runs).text);
}

static bool read_options(const cli_call *call, qs_simulate_options *options, qs_error *error)
{
    uint64_t threads = 0, steps = 0;
    *options = (qs_simulate_options){.seed = 1, .runs = USUAL_RUNS, .interrupt = cli_catch_interrupts()};
    const bool is_read = cli_number(call, "seed", 0, UINT64_MAX, &options->seed, error) &&
                         cli_number(call, "runs", 1, INT64_MAX, &options->runs, error) &&
                         cli_number(call, "steps", 1, 100000000, &steps, error) &&
                         cli_number(call, "threads", 1, QS_MAX_THREADS, &threads, error) &&
                         cli_seconds(call, "time", &options->seconds, error);
    options->threads = (unsigned)threads;
    options->most_steps = steps;
    cli_set_limits(options->seconds, 0);
    return is_read;
}

/* `runs` is as many as it takes to repeat the result. */
static void note_flags(cli_question *question, const qs_simulate_options *options, uint64_t runs)
{
    const cli_digits seed = cli_digits_of(options->seed, false);
    cli_put_flag(&question->flags, "seed", seed.text);
    cli_put_flag(&question->flags, "runs", cli_digits_of(runs ? runs : 1, false).text);
    if (options->most_steps)
        cli_put_flag(&question->flags, "steps", cli_digits_of(options->most_steps, false).text);
    json_object_set_new(question->origin, "seed",
                        options->seed <= INT64_MAX ? json_integer((json_int_t)options->seed)
                                                   : json_string(seed.text));
    json_object_set_new(question->origin, "engine", json_string("random"));
}

static int simulate(const cli_call *call, cli_question *question, qs_simulate_options *options,
                    qs_network *network)
{
    /* A random run has no loop, so the report lists these as not checked. */
    if (!question->model.properties_named)
        question->model.properties = qs_invariants_checked(&question->model);
    const bool fills_time = options->seconds > 0 && !cli_value(call, "runs");
    options->runs = fills_time ? INT64_MAX : options->runs;
    options->from = question->from;
    options->seconds = cli_begin_search(true);
    qs_error error;
    qs_report report;
    qs_details details;
    const bool ok = qs_simulate_in_detail(
        &question->model, options,
        &(qs_extra_simulate_options){fills_time ? USUAL_RUNS : 0, network, show_progress}, &report,
        &question->runs, &details, &error);
    note_flags(question, options,
               !fills_time                     ? options->runs
               : report.verdict == QS_VIOLATED ? details.failed_run + 1
                                               : question->runs);
    const int status = !network || network->rank == 0
                           ? cli_answer(call, question, &report, &details, ok ? NULL : &error)
                           : CLI_DONE;
    qs_details_free(&details);
    qs_report_free(&report);
    return status;
}

static int run(const cli_call *call)
{
    qs_error error;
    cli_question question = {0};
    qs_simulate_options options;
    qs_network *network = NULL;
    const int status = read_options(call, &options, &error) && cli_ranks_can_read(call, &error) &&
                               cli_ask(call, &question, &error) && cli_join_ranks(&network, &error)
                           ? simulate(call, &question, &options, network)
                           : cli_fail(call, &error);
    cli_leave_ranks(network);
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
