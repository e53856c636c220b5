#include "cli/collectors.h"
#include "cli/differential/trial.h"
#include "cli/limits.h"
#include "cli/origin.h"
#include "cli/progress.h"
#include "cli/protocols.h"
#include "cli/report.h"
#include "cli/stored.h"
#include "model/clock.h"
#include "traces/finding.h"

#include <inttypes.h>
#include <strings.h>

typedef struct campaign {
    cli_setup setup;
    uint64_t wanted, seed, shrink_runs;
    uint64_t programs, events, collections;
    double seconds;
    qs_program program; /* the last, and its size before shrinking */
    size_t full_size;
    cli_trial trial;
    qs_text listing;
    int64_t id;
    bool is_unstored; /* though it should be */
} campaign;

static bool read_flags(const cli_call *call, campaign *all, qs_error *error)
{
    const char *faults[QS_RT_FAULTS + 1];
    for (int at = 0; at <= QS_RT_FAULTS; at++)
        faults[at] = qs_rt_fault_name((qs_rt_fault)at);
    int fault = 0;
    uint64_t threads = 0;
    qs_rt_options *options = &all->setup.options;
    if (!cli_open_collector(call->operands[0], &all->setup.collector, error) ||
        !cli_choice(call, "fault", faults, &fault, error) ||
        !cli_number(call, "programs", 1, INT64_MAX, &all->wanted, error) ||
        !cli_number(call, "seed", 0, INT64_MAX, &all->seed, error) ||
        !cli_number(call, "shrink-runs", 0, INT64_MAX, &all->shrink_runs, error) ||
        !cli_number(call, "threads", 1, QS_RT_MOST_THREADS, &threads, error))
        return false;
    options->gc = all->setup.collector.gc;
    if (options->gc != QS_RT_SNAPSHOT && !(all->setup.spec = cli_find_protocol(call->operands[0], error)))
        return false;
    options->variant = cli_value(call, "variant");
    /* Only orca-mac runs a variant unless it is told not to. */
    if (options->variant && (options->gc != QS_RT_ORCA_MAC || all->setup.collector.rules) &&
        strcasecmp(options->variant, "none") == 0)
        options->variant = NULL;
    options->threads = threads;
    all->setup.fault = (qs_rt_fault)fault;
    if (options->gc == QS_RT_SNAPSHOT && (fault || options->variant))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "snapshot has no variants, and no checked build to plant a fault in");
    return cli_store_accepts(call, error);
}

static bool shrink_and_store(const cli_call *call, campaign *all, qs_error *error)
{
    all->full_size = all->program.count;
    cli_trial *trial = &all->trial;
    if (!cli_shrink_program(&all->setup, &all->program, all->shrink_runs, cli_catch_interrupts(), trial,
                            error))
        return false;
    qs_program_print(&all->listing, &all->program);
    if (!trial->has_log)
        return true;
    qs_text why = {0};
    qs_text_printf(&why, "%s. The program, shrunk from that of seed %" PRIu64 ":\n%s", trial->complaint.bytes,
                   all->program.seed, qs_text_string(&all->listing));
    json_t *trace = qs_conformance_trace(&trial->log, &trial->conformance, qs_text_string(&why), error);
    qs_text arguments = {0};
    cli_put_word(&arguments, call->operands[0]);
    cli_put_flag(&arguments, "seed", cli_digits_of(all->program.seed, false).text);
    for (const char *const *flag = (const char *const[]){"variant", "fault", "threads", NULL}; *flag; flag++)
        if (cli_value(call, *flag))
            cli_put_flag(&arguments, *flag, cli_value(call, *flag));
    const qs_run_record record = {"diff",
                                  .arguments = qs_text_string(&arguments),
                                  .verdict = "violated",
                                  .states = all->events,
                                  .depth = trial->conformance.steps,
                                  .seconds = all->seconds,
                                  .trace = trace};
    const bool ok = trace && cli_note_source(trace, all->setup.collector.path, error);
    all->is_unstored = ok && !cli_store(call, &trial->log.model, record, NULL, &all->id, error);
    if (all->is_unstored)
        cli_warn("the result was not stored: %s", error->message);
    qs_text_free(&arguments);
    json_decref(trace);
    qs_text_free(&why);
    return ok;
}

static bool try_programs(campaign *all, qs_error *error)
{
    const atomic_bool *interrupt = cli_catch_interrupts();
    const double start = qs_now();
    while (all->programs < all->wanted && !all->trial.complaint.length && !*interrupt) {
        qs_program_generate(&all->program, all->seed + all->programs++);
        if (!cli_try_program(&all->setup, &all->program, 0, &all->trial, error))
            return false;
        all->events += all->trial.conformance.events;
        all->collections += all->trial.conformance.collections;
        if (all->programs % 64 == 0)
            cli_set_progress("%s of %s programs", cli_grouped(all->programs).text,
                             cli_grouped(all->wanted).text);
    }
    cli_end_progress();
    all->seconds = qs_now() - start;
    return true;
}

static void print(const cli_call *call, const campaign *all, int status)
{
    const char *gc = all->setup.collector.name;
    if (status != CLI_REFUTED) {
        printf("%s%s%s: %s programs under %s, in %.1f s, from --seed %" PRIu64 ".\n",
               cli_colour(status ? CLI_UNSURE : CLI_GOOD), status ? "incomplete" : "no divergence",
               cli_colour(CLI_PLAIN), cli_grouped(all->programs).text, gc, all->seconds, all->seed);
        printf("%s events, with %s collections, followed the model, and each run freed what the oracle calls "
               "garbage.\n",
               cli_grouped(all->events).text, cli_grouped(all->collections).text);
        return;
    }
    printf("%sdiverges%s: program %s under %s (--seed %" PRIu64 "). The %s says: %s.\n", cli_colour(CLI_BAD),
           cli_colour(CLI_PLAIN), cli_grouped(all->programs).text, gc, all->program.seed, all->trial.judge,
           all->trial.complaint.bytes);
    printf("The program, shrunk from %zu operations to %zu:\n%s", all->full_size, all->program.count,
           qs_text_string(&all->listing));
    if (all->trial.conformance.history.length)
        printf("The events that led there:\n%s", all->trial.conformance.history.bytes);
    cli_print_stored(call, all->id);
}

static json_t *as_json(const campaign *all, bool diverges)
{
    return json_pack(
        "{ss sI sI sI si sI sf so* ss* ss* ss* so*}", "gc", all->setup.collector.name, "first_seed",
        (json_int_t)all->seed, "programs", (json_int_t)all->programs, "events", (json_int_t)all->events,
        "divergences", diverges, "collections", (json_int_t)all->collections, "seconds", all->seconds, "seed",
        diverges ? json_integer((json_int_t)all->program.seed) : NULL, "judge",
        diverges ? all->trial.judge : NULL, "why", diverges ? all->trial.complaint.bytes : NULL, "program",
        diverges ? all->listing.bytes : NULL, "trace", all->id ? json_integer(all->id) : NULL);
}

static int run(const cli_call *call)
{
    qs_error error;
    campaign all = {.wanted = 1000, .seed = 1, .shrink_runs = 6000};
    const bool ok = read_flags(call, &all, &error) && try_programs(&all, &error) &&
                    (!all.trial.complaint.length || shrink_and_store(call, &all, &error));
    int status = !ok                          ? cli_fail(call, &error)
                 : all.trial.complaint.length ? CLI_REFUTED
                 : all.programs < all.wanted  ? CLI_INCOMPLETE
                                              : CLI_DONE;
    if (ok && call->json)
        status = cli_print_json(as_json(&all, status == CLI_REFUTED), status);
    else if (ok)
        print(call, &all, status);
    cli_trial_free(&all.trial);
    cli_close_collector(&all.setup.collector);
    qs_text_free(&all.listing);
    return all.is_unstored ? CLI_BAD_INPUT : status;
}

static const cli_flag flags[] = {
    {"programs", "N", "default: 1000; it stops at the first divergence"},
    {"seed", "S", "of the first program; the next has S + 1 (default: 1)"},
    {"shrink-runs", "N", "stop shrinking a failing program after about this many runs (default: 6000)"},
    {"threads", "T", "default: all cores"},
    {"variant", "V", "of the rules, in the runtime and the model alike"},
    {"fault", "F", "plant a bug in the native host alone; docs/conformance.md lists them"},
    {0},
};

const cli_command cli_diff_command = {
    "diff",
    "PROTOCOL",
    "Run random programs on the runtime, and hold each against the model and an oracle.",
    "quiesce diff orca-mac --programs 1000 --threads 8",
    flags,
    1,
    1,
    .run = run};
