#include "explorer/random/walks.h"
#include "explorer/random/shrink.h"
#include "explorer/random/walk.h"
#include "explorer/support/thread_pool.h"

#include <pthread.h>

enum { SHRINKING_EFFORT = 3000000 };

typedef struct simulation {
    const qs_model *model;
    const qs_simulate_options *options;
    qs_deadline deadline;
    atomic_uint_fast64_t next, end; /* runs from `end` on no longer matter */
    atomic_bool is_stopped;

    pthread_mutex_t lock; /* over the rest */
    qs_random_result *result;
    qs_error *error;
    bool has_failed;
} simulation;

typedef struct attempt {
    simulation *all;
    uint64_t number;
} attempt;

static bool no_longer_matters(const void *context)
{
    const attempt *run = context;
    if (qs_deadline_stop(&run->all->deadline))
        atomic_store(&run->all->is_stopped, true);
    return atomic_load(&run->all->is_stopped) || run->number >= atomic_load(&run->all->end);
}

static void note_walk(simulation *all, uint64_t number, qs_walk *walk)
{
    qs_report *report = all->result->report;
    all->result->runs++;
    all->result->evaluated |= walk->evaluated;
    report->states++;
    report->depth = walk->longest > report->depth ? walk->longest : report->depth;
    report->witnesses |= walk->witnesses;
    for (size_t rule = 0; rule < QS_MAX_RULES + QS_COMMON_RULES; rule++) {
        report->fired[rule] += walk->fired[rule];
        report->transitions += walk->fired[rule];
        report->states += walk->fired[rule];
    }
    if (walk->failed < 0 || number >= atomic_load(&all->end))
        return;
    atomic_store(&all->end, number);
    all->has_failed = false;
    qs_finding_free(all->result->fault);
    const qs_steps spare = report->path;
    report->verdict = QS_VIOLATED;
    report->property = walk->failed;
    report->path = walk->path;
    walk->path = spare;
}

/* As with a violation, the run with the lowest number counts. */
static void note_error(simulation *all, uint64_t number, qs_walk *walk, const qs_error *error)
{
    if (number >= atomic_load(&all->end))
        return;
    atomic_store(&all->end, number);
    *all->error = *error;
    all->has_failed = true;
    qs_finding_free(all->result->fault);
    if (error->cause != QS_BAD_INPUT && error->cause != QS_PAST_LIMIT)
        return;
    *all->result->fault = (qs_finding){QS_CODE_FAILS, .fault = *error, .path = walk->path};
    walk->path = (qs_steps){0};
}

static void take_walks(void *context, unsigned member)
{
    (void)member;
    simulation *all = context;
    qs_walk walk = {0};
    qs_error error;
    for (attempt run = {all}; run.number = atomic_fetch_add(&all->next, 1), !no_longer_matters(&run);) {
        const bool ok =
            qs_take_walk(all->model, all->options, run.number, no_longer_matters, &run, &walk, &error);
        pthread_mutex_lock(&all->lock);
        if (ok)
            note_walk(all, run.number, &walk);
        else
            note_error(all, run.number, &walk, &error);
        pthread_mutex_unlock(&all->lock);
    }
    qs_steps_free(&walk.path);
}

bool qs_take_random_runs(const qs_model *model, const qs_simulate_options *options, qs_random_result *result,
                         qs_error *error)
{
    qs_report *report = result->report;
    simulation all = {model,
                      options,
                      {qs_now(), options->seconds, options->interrupt},
                      0,
                      options->runs,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .result = result,
                      .error = error};
    qs_thread_pool *threads = qs_thread_pool_start(report->threads, error);
    if (!threads)
        return false;
    qs_thread_pool_run(threads, take_walks, &all);
    qs_thread_pool_stop(threads);
    if (!all.has_failed && report->verdict == QS_VIOLATED)
        qs_shrink(model, options->from, report->property, SHRINKING_EFFORT, &all.deadline, &report->path);
    if (report->verdict != QS_VIOLATED && atomic_load(&all.is_stopped)) {
        report->verdict = QS_INCOMPLETE;
        report->stopped_by = qs_stop_name(qs_deadline_stop(&all.deadline));
    }
    report->seconds = qs_now() - all.deadline.started;
    return !all.has_failed;
}
