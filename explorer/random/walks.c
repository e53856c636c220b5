#include "explorer/random/walks.h"
#include "explorer/random/selection.h"
#include "explorer/random/shrink.h"
#include "explorer/support/thread_pool.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { SHRINKING_EFFORT = 3000000 };

typedef struct simulation {
    const qs_model *model;
    const qs_simulate_options *options;
    qs_deadline deadline;
    atomic_uint_fast64_t next, end; /* runs from `end` on no longer matter */
    atomic_bool is_stopped;
    qs_selection selection;
    uint64_t first;          /* the first run of the generation */
    uint64_t known_to_spawn; /* the rules that were seen to, before it */

    pthread_mutex_t lock; /* over the rest */
    qs_random_result *result;
    qs_error *error;
    bool has_failed;
    qs_sketch situations;
    uint64_t spawning_rules;
} simulation;

static bool no_longer_matters(const qs_walk_order *order)
{
    simulation *all = order->context;
    if (qs_deadline_stop(&all->deadline))
        atomic_store(&all->is_stopped, true);
    return atomic_load(&all->is_stopped) || order->number >= atomic_load(&all->end);
}

static void note_walk(simulation *all, uint64_t number, qs_walk *walk)
{
    qs_report *report = all->result->report;
    all->result->runs++;
    all->spawning_rules |= walk->spawning_rules;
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
    qs_sketch situations = {{0}};
    qs_walk_order order = {all->model,
                           all->options,
                           .rare_outcomes = all->selection.rare_outcomes,
                           all->known_to_spawn,
                           .situations = &situations,
                           no_longer_matters,
                           all};
    qs_error error;
    while ((order.number = atomic_fetch_add(&all->next, 1)) < all->first + QS_GENERATION &&
           !no_longer_matters(&order)) {
        qs_entrant *entrant = &all->selection.entrants[order.number - all->first];
        order.strategy = &entrant->strategy;
        const bool ok = qs_take_walk(&order, &walk, &error);
        memcpy(entrant->outcomes, walk.outcomes, sizeof walk.outcomes);
        pthread_mutex_lock(&all->lock);
        if (ok)
            note_walk(all, order.number, &walk);
        else
            note_error(all, order.number, &walk, &error);
        pthread_mutex_unlock(&all->lock);
    }
    pthread_mutex_lock(&all->lock);
    qs_sketch_join(&all->situations, &situations);
    pthread_mutex_unlock(&all->lock);
    qs_steps_free(&walk.path);
}

static void take_generations(simulation *all, qs_thread_pool *threads)
{
    for (; all->first < atomic_load(&all->end) && !atomic_load(&all->is_stopped);
         all->first += QS_GENERATION) {
        qs_begin_generation(&all->selection, all->model, all->options->seed, all->first);
        atomic_store(&all->next, all->first);
        all->known_to_spawn = all->spawning_rules;
        qs_thread_pool_run(threads, take_walks, all);
        qs_end_generation(&all->selection);
    }
}

bool qs_take_random_runs(const qs_model *model, const qs_simulate_options *options, qs_random_result *result,
                         qs_error *error)
{
    qs_report *report = result->report;
    simulation *all = malloc(sizeof *all);
    qs_thread_pool *threads =
        all || QS_FAIL_MEMORY(error) ? qs_thread_pool_start(report->threads, error) : NULL;
    if (!threads) {
        free(all);
        return false;
    }
    *all = (simulation){model,
                        options,
                        {qs_now(), options->seconds, options->interrupt},
                        0,
                        options->runs,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .result = result,
                        .error = error};
    take_generations(all, threads);
    qs_thread_pool_stop(threads);
    if (!all->has_failed && report->verdict == QS_VIOLATED)
        qs_shrink(model, options->from, report->property, SHRINKING_EFFORT, &all->deadline, &report->path);
    const bool has_done_enough = result->enough_runs && result->runs >= result->enough_runs &&
                                 qs_deadline_stop(&all->deadline) == QS_BY_TIME;
    if (report->verdict != QS_VIOLATED && atomic_load(&all->is_stopped) && !has_done_enough) {
        report->verdict = QS_INCOMPLETE;
        report->stopped_by = qs_stop_name(qs_deadline_stop(&all->deadline));
    }
    result->situations = qs_sketch_estimate(&all->situations);
    report->seconds = qs_now() - all->deadline.started;
    const bool succeeded = !all->has_failed;
    free(all);
    return succeeded;
}
