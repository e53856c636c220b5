#include "explorer/simulate.h"
#include "explorer/budget.h"
#include "explorer/crew.h"
#include "explorer/shrink.h"
#include "explorer/walk.h"
#include "model/clock.h"

#include <pthread.h>

enum { SHRINKING_EFFORT = 3000000 };

typedef struct simulation {
    const qs_model *model;
    const qs_simulate_options *options;
    double started;
    atomic_uint_fast64_t next, end; /* runs from `end` on no longer matter */
    atomic_bool is_stopped;

    pthread_mutex_t lock; /* over the rest */
    qs_report *report;
    uint64_t runs;
    qs_error *error;
    bool has_failed;
} simulation;

typedef struct attempt {
    simulation *all;
    uint64_t number;
} attempt;

static bool is_moot(const void *context)
{
    const attempt *run = context;
    const qs_simulate_options *options = run->all->options;
    if ((options->interrupt && atomic_load(options->interrupt)) ||
        (options->seconds > 0 && qs_now() - run->all->started > options->seconds))
        atomic_store(&run->all->is_stopped, true);
    return atomic_load(&run->all->is_stopped) || run->number >= atomic_load(&run->all->end);
}

static void note_walk(simulation *all, uint64_t number, qs_walk *walk)
{
    qs_report *report = all->report;
    all->runs++;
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
    const qs_steps spare = report->path;
    report->verdict = QS_VIOLATED;
    report->property = walk->failed;
    report->path = walk->path;
    walk->path = spare;
}

static void take_walks(void *context, unsigned member)
{
    (void)member;
    simulation *all = context;
    qs_walk walk = {0};
    qs_error error;
    for (attempt run = {all}; run.number = atomic_fetch_add(&all->next, 1), !is_moot(&run);) {
        const bool ok = qs_take_walk(all->model, all->options, run.number, is_moot, &run, &walk, &error);
        pthread_mutex_lock(&all->lock);
        if (ok) {
            note_walk(all, run.number, &walk);
        } else {
            *all->error = error;
            all->has_failed = true;
            atomic_store(&all->end, 0);
        }
        pthread_mutex_unlock(&all->lock);
    }
    qs_steps_free(&walk.path);
}

bool qs_simulate(const qs_model *model, const qs_simulate_options *options, qs_report *report, uint64_t *runs,
                 qs_error *error)
{
    *report = (qs_report){.verdict = QS_NOT_FOUND,
                          .threads = options->threads ? options->threads : qs_usable_cores()};
    if (model->settles)
        return QS_FAIL(error, QS_BAD_INPUT, "only `check` tests the property settles");
    simulation all = {model,
                      options,
                      qs_now(),
                      0,
                      options->runs,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .report = report,
                      .error = error};
    qs_crew *crew = qs_crew_start(report->threads, error);
    if (!crew)
        return false;
    qs_crew_run(crew, take_walks, &all);
    qs_crew_stop(crew);
    *runs = all.runs;
    const bool ok = !all.has_failed &&
                    (report->verdict != QS_VIOLATED || qs_shrink(model, options->from, report->property,
                                                                 SHRINKING_EFFORT, &report->path, error));
    if (report->verdict != QS_VIOLATED && atomic_load(&all.is_stopped)) {
        report->verdict = QS_INCOMPLETE;
        report->stopped_by = options->interrupt && atomic_load(options->interrupt) ? "interrupt" : "time";
    }
    report->seconds = qs_now() - all.started;
    return ok;
}
