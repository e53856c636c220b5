#include "explorer/random/walks.h"
#include "explorer/random/sharing.h"
#include "explorer/random/shrink.h"
#include "explorer/support/thread_pool.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { SHRINKING_EFFORT = 3000000 };

typedef struct simulation {
    const qs_model *model;
    const qs_simulate_options *options;
    const qs_extra_simulate_options *extra;
    qs_deadline deadline;
    atomic_uint_fast64_t next, end; /* runs from `end` on no longer matter */
    _Atomic qs_stop stopped_by;
    qs_selection selection;
    uint64_t first;      /* the first run of the generation */
    uint64_t stride;     /* between the runs that this rank takes */
    uint64_t question;   /* see qs_simulation_question */
    qs_run_totals whole; /* of all ranks, before the generation */

    pthread_mutex_t lock; /* over the rest */
    qs_random_result *result;
    qs_error *error;
    bool has_failed;
    qs_run_totals own;
} simulation;

static bool no_longer_matters(const qs_walk_order *order)
{
    simulation *all = order->context;
    const qs_stop stop = qs_deadline_stop(&all->deadline);
    if (stop)
        atomic_store(&all->stopped_by, stop);
    return atomic_load(&all->stopped_by) || order->number >= atomic_load(&all->end);
}

static void note_walk(simulation *all, uint64_t number, qs_walk *walk)
{
    qs_report *report = all->result->report;
    qs_run_totals *own = &all->own;
    own->runs++;
    own->spawning_rules |= walk->spawning_rules;
    own->evaluated |= walk->evaluated;
    own->longest = walk->longest > own->longest ? walk->longest : own->longest;
    own->witnesses |= walk->witnesses;
    for (size_t rule = 0; rule < QS_MAX_RULES + QS_COMMON_RULES; rule++)
        own->fired[rule] += walk->fired[rule];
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
    if (error->cause == QS_NO_MEMORY) {
        const qs_stop stop = qs_deadline_stop(&all->deadline);
        atomic_store(&all->stopped_by, stop ? stop : QS_BY_MEMORY);
        return;
    }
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

static qs_walk_order order_for(simulation *all, qs_sketch *situations)
{
    return (qs_walk_order){all->model,
                           all->options,
                           .rare_outcomes = all->selection.rare_outcomes,
                           all->whole.spawning_rules,
                           .situations = situations,
                           no_longer_matters,
                           all};
}

static void take_walk(simulation *all, qs_walk_order *order, qs_walk *walk)
{
    qs_error error;
    qs_entrant *entrant = &all->selection.entrants[order->number - all->first];
    order->strategy = &entrant->strategy;
    const bool ok = qs_take_walk(order, walk, &error);
    memcpy(entrant->outcomes, walk->outcomes, sizeof walk->outcomes);
    pthread_mutex_lock(&all->lock);
    if (ok)
        note_walk(all, order->number, walk);
    else
        note_error(all, order->number, walk, &error);
    pthread_mutex_unlock(&all->lock);
}

static void take_walks(void *context, unsigned member)
{
    (void)member;
    simulation *all = context;
    qs_walk walk = {0};
    qs_sketch situations = {{0}};
    qs_walk_order order = order_for(all, &situations);
    while ((order.number = atomic_fetch_add(&all->next, all->stride)) < all->first + QS_GENERATION &&
           !no_longer_matters(&order))
        take_walk(all, &order, &walk);
    pthread_mutex_lock(&all->lock);
    qs_sketch_join(&all->own.situations, &situations);
    pthread_mutex_unlock(&all->lock);
    qs_steps_free(&walk.path);
}

static bool never(const qs_walk_order *order)
{
    (void)order;
    return false;
}

/* A run depends only on what all ranks know, so one that failed elsewhere is simply taken again. */
static void repeat_failed_run(simulation *all, qs_walk_order *order)
{
    qs_walk walk = {0};
    order->number = all->whole.end;
    order->gives_up = never;
    take_walk(all, order, &walk);
    qs_steps_free(&walk.path);
    if (atomic_load(&all->end) != order->number)
        all->whole.stopped_by = QS_BY_MEMORY;
}

static void end_generation(simulation *all)
{
    all->own.end = atomic_load(&all->end);
    all->own.stopped_by = atomic_load(&all->stopped_by);
    qs_walk_order order = order_for(all, &all->own.situations);
    if (!all->extra->network) {
        all->whole = all->own;
    } else if (!qs_share_generation(all->extra->network, all->question, &all->own, &all->selection,
                                    &all->whole, all->error)) {
        qs_finding_free(all->result->fault);
        all->has_failed = true;
    } else if (all->whole.end < all->own.end) {
        repeat_failed_run(all, &order);
    }
    qs_end_generation(&all->selection);
    if (all->extra->on_progress)
        all->extra->on_progress(all->whole.runs);
}

static void take_generations(simulation *all, qs_thread_pool *threads)
{
    const qs_network *network = all->extra->network;
    all->stride = network ? network->ranks : 1;
    all->question = network ? qs_simulation_question(all->model, all->options) : 0;
    for (; all->first < all->whole.end && !all->whole.stopped_by && !all->has_failed &&
           all->result->report->verdict != QS_VIOLATED;
         all->first += QS_GENERATION) {
        qs_begin_generation(&all->selection, all->model, all->options->seed, all->first);
        atomic_store(&all->next, all->first + (network ? network->rank : 0));
        qs_thread_pool_run(threads, take_walks, all);
        end_generation(all);
    }
}

static void sum_up(const simulation *all)
{
    const qs_run_totals *whole = &all->whole;
    qs_random_result *result = all->result;
    qs_report *report = result->report;
    result->runs = whole->runs;
    result->failed_run = whole->end;
    result->evaluated = whole->evaluated;
    result->situations = qs_sketch_estimate(&whole->situations);
    for (size_t rule = 0; rule < QS_MAX_RULES + QS_COMMON_RULES; rule++)
        report->transitions += report->fired[rule] = whole->fired[rule];
    report->states = whole->runs + report->transitions;
    report->depth = whole->longest;
    report->witnesses = whole->witnesses;
    report->seconds = qs_now() - all->deadline.started;
    const bool has_done_enough =
        all->extra->enough_runs && whole->runs >= all->extra->enough_runs && whole->stopped_by == QS_BY_TIME;
    if (report->verdict != QS_VIOLATED && whole->stopped_by && !has_done_enough) {
        report->verdict = QS_INCOMPLETE;
        report->stopped_by = qs_stop_name(whole->stopped_by);
    }
}

bool qs_take_random_runs(const qs_model *model, const qs_simulate_options *options,
                         const qs_extra_simulate_options *extra, qs_random_result *result, qs_error *error)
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
                        extra,
                        {qs_now(), options->seconds, options->interrupt},
                        0,
                        options->runs,
                        .whole.end = options->runs,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .result = result,
                        .error = error};
    take_generations(all, threads);
    qs_thread_pool_stop(threads);
    if (!all->has_failed && report->verdict == QS_VIOLATED)
        qs_shrink(model, options->from, report->property, SHRINKING_EFFORT, &all->deadline, &report->path);
    sum_up(all);
    const bool succeeded = !all->has_failed;
    free(all);
    return succeeded;
}
