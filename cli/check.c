#include "cli/continue.h"
#include "cli/dot/layout.h"
#include "cli/files.h"
#include "cli/limits.h"
#include "cli/progress.h"
#include "cli/protocols.h"
#include "cli/ranks.h"
#include "model/files.h"
#include "traces/state_graph.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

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
    (void)context;
    cli_set_progress("%s states, %s a second, depth %zu, %s MiB", cli_grouped(progress->states).text,
                     cli_grouped((uint64_t)((double)progress->states / (progress->seconds + 1e-9))).text,
                     progress->depth, cli_grouped(progress->bytes >> 20).text);
}

static void warn(const char *message)
{
    cli_warn("warning: %s", message);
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
    options->on_progress = show_progress;
    cli_set_limits(options->seconds, options->memory);
    return is_read;
}

typedef struct checking {
    qs_check_options options;
    qs_extra_options extra;
    bool speaks, has_found;
} checking;

static bool read_engine(const cli_call *call, const qs_model *model, qs_engine *engine, qs_error *error)
{
    const char *name = qs_model_bound(model, "engine") < 0 ? cli_value(call, "engine") : NULL,
               *reduce = cli_value(call, "reduce");
    const bool is_free = !reduce || strcasecmp(reduce, "auto") == 0;
    for (*engine = QS_BREADTH_ENGINE;
         *engine < QS_AUTO_ENGINE && !(name && strcasecmp(name, qs_engine_name(*engine)) == 0);)
        ++*engine;
    if (name && strcasecmp(name, qs_engine_name(*engine)) != 0)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "--engine cannot be '%.100s'; the valid names are auto, breadth, sets", name);
    if (*engine == QS_AUTO_ENGINE && !is_free)
        *engine = QS_BREADTH_ENGINE;
    return *engine != QS_SETS_ENGINE || is_free || strcasecmp(reduce, "none") == 0 ||
           QS_FAIL(error, QS_BAD_INPUT,
                   "--engine sets uses no reduction, so it does not go with --reduce %.100s", reduce);
}

static bool read_extras(const cli_call *call, const qs_model *model, qs_extra_options *extra, qs_error *error)
{
    uint64_t depth = SIZE_MAX;
    if (qs_model_bound(model, "depth") < 0 && !cli_number(call, "depth", 0, QS_MOST_STEPS, &depth, error))
        return false;
    *extra = (qs_extra_options){cli_is_built_in(model->spec),
                                cli_value(call, "spill"),
                                depth + 1,
                                .known_protocols = cli_protocols(),
                                warn,
                                .bounds_process = true};
    if (!read_engine(call, model, &extra->engine, error))
        return false;
    return !cli_value(call, "continue") || (!model->goal && !cli_value(call, "checkpoint")) ||
           QS_FAIL(error, QS_BAD_INPUT, "--continue makes several searches, so it does not go with --%s",
                   model->goal ? "reach" : "checkpoint");
}

static void note_flags(const cli_call *call, cli_question *question, const checking *job)
{
    if (job->extra.most_levels)
        cli_put_flag(&question->flags, "depth", cli_value(call, "depth"));
    if (cli_value(call, "reduce"))
        cli_put_flag(&question->flags, "reduce", cli_value(call, "reduce"));
    if (job->options.verify)
        cli_put_flag(&question->flags, "verify", NULL);
    if (cli_value(call, "continue"))
        cli_put_flag(&question->flags, "continue", NULL);
}

static bool may_save(const cli_call *call, const char *checkpoint, qs_error *error)
{
    if (!checkpoint)
        return true;
    if (cli_is_standard_stream(checkpoint))
        return QS_FAIL(error, QS_BAD_INPUT, "--checkpoint needs a file; for one called -, write ./-");
    char *real = qs_full_path(checkpoint);
    bool ok = real || QS_FAIL_MEMORY(error);
    for (const char *const *suffix = (const char *const[]){"", ".partial", ".lock", NULL}; ok && *suffix;
         suffix++) {
        qs_text path = {0};
        qs_text_printf(&path, "%s%s", **suffix ? real : checkpoint, *suffix);
        ok = qs_text_ok(&path, error) && cli_may_write(call, "--checkpoint", path.bytes, error) &&
             (!cli_same_file(path.bytes, cli_value(call, "state-graph")) ||
              QS_FAIL(error, QS_BAD_INPUT, "--state-graph would replace %s, which is the checkpoint's",
                      path.bytes));
        qs_text_free(&path);
    }
    free(real);
    return ok;
}

/* Only a graph that is refused ends the command. If one cannot be finished or written, the search is still
 * worth making, and `*shortfall` becomes the exit status of a verdict that has none of its own. */
static bool write_state_graph(const cli_call *call, const cli_question *question, const checking *job,
                              int *shortfall, qs_error *error)
{
    const char *path = cli_value(call, "state-graph"), *image = cli_image_format(path);
    if (!path)
        return true;
    if (cli_is_standard_stream(path))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "--state-graph needs a file, since the report goes to standard output");
    qs_text graph = {0};
    const bool is_written =
        cli_may_write(call, "--state-graph", path, error) &&
        qs_write_state_graph(&graph, &question->model, question->from, job->extra.most_levels - 1, error) &&
        (!image || cli_lay_out(&graph, image, error)) && (!job->speaks || cli_write(path, &graph, error));
    qs_text_free(&graph);
    if (is_written || (error->cause != QS_NO_MEMORY && error->cause != QS_IO_FAILED))
        return is_written;
    if (job->speaks) {
        cli_warn("the state graph was not written: %s", error->message);
        *shortfall = error->cause == QS_NO_MEMORY ? CLI_INCOMPLETE : CLI_BAD_INPUT;
    }
    return true;
}

static int search(const cli_call *call, const cli_question *question, void *context, int *failed)
{
    checking *job = context;
    qs_error error;
    qs_report report;
    qs_details details;
    fflush(stdout);
    job->options.seconds = cli_begin_search(!job->options.checkpoint && !job->has_found);
    const bool ok =
        qs_check_in_detail(&question->model, &job->options, &job->extra, &report, &details, &error);
    /* A launcher ends the job at the first failing status, so the others leave that to the rank that speaks.
     */
    const int status =
        job->speaks ? cli_answer(call, question, &report, &details, ok ? NULL : &error) : CLI_DONE;
    *failed = ok && report.verdict == QS_VIOLATED && (status != CLI_BAD_INPUT || job->options.network)
                  ? report.property
                  : -1;
    job->has_found |= *failed >= 0;
    qs_report_free(&report);
    qs_details_free(&details);
    return status;
}

static int run(const cli_call *call)
{
    qs_error error;
    cli_question question = {0};
    checking job = {0};
    qs_check_options *options = &job.options;
    bool ok = read_options(call, options, &error) && cli_ranks_can_read(call, &error) &&
              cli_ask(call, &question, &error) && read_extras(call, &question.model, &job.extra, &error) &&
              may_save(call, options->checkpoint, &error) && cli_join_ranks(&options->network, &error);
    job.speaks = !options->network || options->network->rank == 0;
    options->from = question.from;
    if (ok) {
        /* MPI's own memory is now known. */
        cli_set_limits(options->seconds, options->memory);
        note_flags(call, &question, &job);
    }
    int shortfall = CLI_DONE;
    ok = ok && write_state_graph(call, &question, &job, &shortfall, &error);
    const int status = !ok ? (job.speaks ? cli_fail(call, &error) : CLI_DONE)
                       : cli_value(call, "continue")
                           ? cli_search_until_none_fails(call, &question, job.speaks, search, &job)
                           : search(call, &question, &job, &(int){0});
    cli_leave_ranks(options->network);
    cli_question_free(&question);
    return status ? status : shortfall;
}

static const cli_flag flags[] = {
    {"from", "FILE", "start from this configuration, in JSON"},
    {"engine", "E", "auto (default), breadth, or sets"},
    {"reduce", "R", "auto (default), none, or a list of symmetry, dead-state, partial-order, mailbox"},
    {"threads", "T", "default: all cores"},
    {"memory", "SIZE", "stop at this much, such as 4G (default: most of what is free)"},
    {"spill", "DIR", "keep the states that do not fit in --memory in this directory"},
    {"time", "SECONDS", "stop after this long"},
    {"checkpoint", "FILE", "save the search here, and resume from it"},
    {"checkpoint-every", "SECONDS", "default: 60, or longer if saving is slow"},
    {"depth", "N", "check only the states within this many steps of a first one"},
    {"continue", NULL, "go on after a violation, and give a run for each property that fails"},
    {"state-graph", "FILE",
     "write every state and step of a small model, as DOT or, by its suffix, an image"},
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
