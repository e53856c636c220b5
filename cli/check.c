#include "cli/own/watchdog.h"
#include "cli/protocols.h"
#include "cli/ranks.h"
#include "cli/verdict.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static bool read_reductions(const cli_call *call, unsigned *reductions, qs_error *error)
{
    const char *list = cli_value(call, "reduce");
    *reductions = !list || strcasecmp(list, "auto") == 0 ? QS_REDUCE_ALL : 0;
    if (*reductions || strcasecmp(list, "none") == 0)
        return true;
    for (const char *name = list;; name += strcspn(name, ",") + 1) {
        const size_t length = strcspn(name, ",");
        unsigned found = 1;
        while (found < QS_REDUCE_ALL && !(strlen(qs_reduction_name(found)) == length &&
                                          strncasecmp(name, qs_reduction_name(found), length) == 0))
            found <<= 1;
        if (found > QS_REDUCE_ALL)
            return QS_FAIL(error, QS_BAD_INPUT,
                           "--reduce cannot be '%.100s'; the valid names are auto, none, or a list of "
                           "symmetry, dead-state, partial-order and mailbox",
                           list);
        *reductions |= found;
        if (!name[length])
            return true;
    }
}

static void show_progress(void *context, const qs_progress *progress)
{
    *(bool *)context = true;
    fprintf(stderr, "\r%s states, %s a second, depth %zu, %s MiB\033[K", cli_grouped(progress->states).text,
            cli_grouped((uint64_t)((double)progress->states / (progress->seconds + 1e-9))).text,
            progress->depth, cli_grouped(progress->bytes >> 20).text);
}

static bool read_options(const cli_call *call, qs_check_options *options, qs_error *error)
{
    uint64_t threads = 0;
    const bool is_read = read_reductions(call, &options->reductions, error) &&
                         cli_number(call, "threads", 1, QS_MAX_THREADS, &threads, error) &&
                         cli_size(call, "memory", &options->memory, error) &&
                         cli_seconds(call, "time", &options->seconds, error) &&
                         cli_seconds(call, "checkpoint-every", &options->checkpoint_seconds, error);
    options->threads = (unsigned)threads;
    options->checkpoint = cli_value(call, "checkpoint");
    options->verify = cli_value(call, "verify");
    options->interrupt = cli_catch_interrupts();
    return is_read;
}

static int run(const cli_call *call)
{
    qs_error error;
    cli_question question = {0};
    qs_report report = {0};
    bool has_progress_line = false;
    qs_check_options options = {.context = &has_progress_line};
    bool ok = read_options(call, &options, &error) && cli_ask(call, &question, &error) &&
              cli_join_ranks(&options.network, &error);
    const bool speaks = !options.network || options.network->rank == 0;
    options.from = question.from;
    options.on_progress = speaks && isatty(STDERR_FILENO) ? show_progress : NULL;
    cli_watch_deadline(options.seconds, options.interrupt);
    qs_details details = {0};
    ok = ok && qs_check_in_detail(
                   &question.model, &options,
                   &(qs_extra_options){cli_is_built_in(question.model.spec), cli_value(call, "spill")},
                   &report, &details, &error);
    if (has_progress_line)
        fputs("\r\033[K", stderr);
    /* A launcher ends the job at the first failing status, so the others leave that to the rank that speaks.
     */
    const int status = speaks ? cli_answer(call, &question, &report, &details, ok ? NULL : &error) : CLI_DONE;
    fflush(stdout);
    if (options.network)
        options.network->leave(options.network);
    qs_report_free(&report);
    qs_details_free(&details);
    cli_question_free(&question);
    return status;
}

static const cli_flag flags[] = {
    {"from", "FILE", "start from this configuration, in JSON"},
    {"reduce", "R", "auto (default), none, or a list of symmetry, dead-state, partial-order, mailbox"},
    {"threads", "T", "default: all cores"},
    {"memory", "SIZE", "stop at this much, such as 4G (default: most of what is free)"},
    {"spill", "DIR", "keep the states that do not fit in --memory in this directory"},
    {"time", "SECONDS", "stop after this long"},
    {"checkpoint", "FILE", "save the search here, and resume from it"},
    {"checkpoint-every", "SECONDS", "default: 60, or longer if saving is slow"},
    {"verify", NULL, "test what the protocol declares in every state, not on a sample"},
    {0},
};

const cli_command cli_check_command = {"check",
                                       "PROTOCOL",
                                       "Check every interleaving within the bounds.",
                                       "quiesce check mac --actors 3 --sends 1",
                                       flags,
                                       1,
                                       1,
                                       .takes_model_options = true,
                                       run};
