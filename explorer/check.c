/* A check: one search, and more if a reduced one finds a violation. */
#include "explorer/check.h"
#include "explorer/checkpoint.h"
#include "explorer/cluster.h"
#include "explorer/path.h"
#include "explorer/settle.h"
#include "explorer/vector.h"
#include "model/clock.h"

#include <string.h>

enum { SHORTEST_WITHIN = 4000000, SYMMETRY_WITHIN = 250000, FEW_ACTORS = 3 };
/* Under these, a path through the reduced states is one of the exact model, but for names and dead steps. */
enum { FAITHFUL = QS_REDUCE_SYMMETRY | QS_REDUCE_DEAD_STATE };

typedef struct inquiry {
    const qs_model *model;
    qs_check_options options;
    double started;
    bool is_traced;    /* whether the latest search gave a path to its violation */
    qs_model tightest; /* with no more of each budget than the run to that violation used */
} inquiry;

static void summarise(const qs_search *search, const qs_standing *standing, qs_report *report)
{
    static const char *const stops[] = {
        [QS_BY_MEMORY] = "memory", [QS_BY_TIME] = "time", [QS_BY_INTERRUPT] = "interrupt"};
    const bool is_incomplete = report->verdict == QS_INCOMPLETE;
    const size_t level = search->levels.count ? qs_last_level(search) : 0;
    report->stopped_by = is_incomplete ? stops[search->stopped_by] : NULL;
    report->depth = is_incomplete && level ? level - 1 : level;
    report->states = is_incomplete ? search->states : search->states_in_levels;
    report->resumed_states = search->resumed;
    report->peak_bytes = standing->peak_bytes;
    report->bytes_sent = standing->bytes_sent;
    report->witnesses = standing->tally.witnesses;
    report->silent_rules = standing->tally.silent_rules;
    report->dead_rules = search->space.dead_rules;
    for (int rule = 0; rule < QS_MAX_RULES + QS_COMMON_RULES; rule++)
        report->transitions += report->fired[rule] = standing->tally.fired[rule];
}

static bool explore(qs_search *search, qs_error *error)
{
    if (!qs_search_run(search, error))
        return search->violation.key && !search->cluster && error->cause == QS_NO_MEMORY;
    return !search->space.model->settles || search->violation.key || search->stopped_by ||
           qs_search_for_cycle(search, error);
}

typedef struct tightening {
    qs_search *search;
    qs_model *model;
} tightening;

static void tighten(void *context)
{
    const tightening *job = context;
    const qs_world *world = qs_unpack_world(&job->search->hands->worker, job->search->violation.key);
    *job->model = *world->model;
    for (int bound = 0; bound < world->model->bound_count; bound++)
        if (world->model->protocol->bounds[bound].is_budget)
            job->model->bounds[bound] = world->commons.spent[bound];
}

static bool trace(inquiry *asked, qs_search *search, qs_report *report, qs_error *error)
{
    report->property = (int)search->violation.rank;
    const unsigned reductions = search->space.reductions;
    /* A cycle of reduced states need not close in the exact model. */
    if (reductions & ~(unsigned)FAITHFUL || (reductions && search->loop.count))
        return qs_search_alone(search, tighten, &(tightening){search, &asked->tightest}, error);
    asked->tightest = *asked->model;
    qs_visited_drop_table(&search->visited);
    search->hands->worker.gave_up_on_names = false;
    asked->is_traced = qs_trace_violation(search, report, error);
    report->is_shortest = !search->loop.count && !(reductions & QS_REDUCE_DEAD_STATE);
    return asked->is_traced ||
           (error->cause == QS_INTERNAL && search->hands->worker.gave_up_on_names && !search->cluster);
}

/* A search that ran out of memory has lost some successors, and may lack the memory to save itself. */
static bool save(qs_search *search, qs_report *report, qs_error *error)
{
    const bool whole_levels = search->stopped_by == QS_BY_MEMORY;
    if (!search->options->checkpoint || (whole_levels && !search->began_level))
        return true;
    qs_visited_drop_table(&search->visited);
    report->is_saved = qs_checkpoint_write(search, whole_levels, error);
    return report->is_saved || error->cause == QS_NO_MEMORY;
}

static bool search_once(inquiry *asked, unsigned reductions, size_t state_cap, qs_report *report,
                        qs_error *error)
{
    qs_search search;
    *report = (qs_report){.threads = asked->options.threads, .reductions = reductions};
    asked->is_traced = false;
    bool succeeded =
        qs_search_open(&search, asked->model, &asked->options, reductions, asked->started, error);
    search.state_cap = state_cap;
    succeeded = succeeded && explore(&search, error);
    qs_standing standing = {.tally = qs_search_tally(&search),
                            .peak_bytes = atomic_load(&search.space.budget.peak)};
    succeeded = succeeded && (!search.violation.key || trace(asked, &search, report, error));
    succeeded = qs_confer(&search, succeeded, &standing, error);
    report->verdict = !succeeded             ? QS_INCOMPLETE
                      : search.violation.key ? QS_VIOLATED
                      : search.stopped_by    ? QS_INCOMPLETE
                                             : QS_HOLDS;
    if (!succeeded && error->cause == QS_NO_MEMORY) {
        search.stopped_by = QS_BY_MEMORY;
        succeeded = true;
    }
    asked->is_traced &= report->verdict == QS_VIOLATED;
    if (!asked->is_traced)
        qs_steps_reset(&report->path);
    summarise(&search, &standing, report);
    succeeded = succeeded && (report->verdict != QS_INCOMPLETE || save(&search, report, error));
    qs_search_close(&search);
    return succeeded;
}

static bool search_again(inquiry *asked, unsigned reductions, qs_report *report, qs_error *error)
{
    qs_report_free(report);
    return search_once(asked, reductions, 0, report, error);
}

/* Smaller budgets are far cheaper to search, and a run within them is one within the larger. */
static bool trace_within_tightest(inquiry *asked, qs_report *report, qs_error *error)
{
    if (asked->model->settles ||
        memcmp(asked->tightest.bounds, asked->model->bounds, sizeof asked->model->bounds) == 0)
        return true;
    inquiry smaller = {&asked->tightest, asked->options, asked->started};
    qs_report found;
    const bool succeeded = search_once(&smaller, report->reductions & FAITHFUL, 0, &found, error);
    if (succeeded && smaller.is_traced &&
        qs_path_violates(asked->model, asked->options.from, &found.path, found.property)) {
        asked->is_traced = true;
        report->property = found.property;
        report->is_shortest = false;
        const qs_steps unused = report->path;
        report->path = found.path;
        found.path = unused;
    }
    qs_report_free(&found);
    return succeeded;
}

/* A reduced search has found a violation. The exact model has the last word, if it is within reach. */
static bool confirm(inquiry *asked, qs_report *report, qs_error *error)
{
    asked->options.checkpoint = NULL;
    inquiry plain = *asked;
    qs_report exact;
    bool succeeded = search_once(
        &plain, 0, asked->options.shortest_within ? asked->options.shortest_within : SHORTEST_WITHIN, &exact,
        error);
    if (succeeded && asked->is_traced && exact.verdict == QS_HOLDS)
        succeeded =
            QS_FAIL(error, QS_INTERNAL, "two searches disagree: the rules of %s are not deterministic",
                    asked->model->protocol->name);
    if (!succeeded || exact.verdict != QS_INCOMPLETE) {
        qs_report_free(report);
        *report = exact;
        return succeeded;
    }
    qs_report_free(&exact);
    if (!asked->is_traced && !trace_within_tightest(asked, report, error))
        return false;
    if (asked->is_traced)
        return true;
    const unsigned faithful = report->reductions & FAITHFUL;
    if (faithful && faithful != report->reductions) {
        if (!search_again(asked, faithful, report, error))
            return false;
        if (report->verdict != QS_VIOLATED || asked->is_traced)
            return true;
    }
    return search_again(asked, 0, report, error);
}

static bool settle_options(const qs_model *model, qs_check_options *options, qs_error *error)
{
    if (options->threads > QS_MAX_THREADS)
        return QS_FAIL(error, QS_PAST_LIMIT, "--threads must be from 1 to %d", QS_MAX_THREADS);
    if (options->network && options->network->ranks == 1)
        options->network = NULL;
    if (options->network && (options->checkpoint || model->settles))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "%s needs all the states in one process, so it does not work over several ranks",
                       model->settles ? "the property settles" : "--checkpoint");
    const unsigned neighbours = options->network ? options->network->neighbours : 1;
    const unsigned cores = qs_usable_cores() < QS_MAX_THREADS ? qs_usable_cores() : QS_MAX_THREADS;
    if (!options->threads)
        options->threads = cores > neighbours ? cores / neighbours : 1;
    /* More than the machine has would get the process killed. */
    const size_t usable = qs_usable_memory() / neighbours;
    if (!options->memory || options->memory > usable / 8 * 9)
        options->memory = options->memory ? usable / 8 * 9 : usable;
    return qs_space_accepts(model, options->from, error);
}

/* Symmetry alone, among few actors, saves less than it costs: a state takes about five times as long, since
 * its parts' moves cannot be reused. So if every reduction is allowed, a trial tells whether the space is
 * large enough to care. It ignores the clock, so that every rank, and a resumed run, choose alike. */
static bool drop_costly_symmetry(const inquiry *asked, unsigned *reductions, qs_error *error)
{
    if (asked->options.reductions != QS_REDUCE_ALL || *reductions != QS_REDUCE_SYMMETRY ||
        asked->model->bounds[QS_ACTORS_BOUND] > FEW_ACTORS || qs_model_has_history(asked->model))
        return true;
    inquiry trial = {
        asked->model,
        {asked->options.from, .threads = asked->options.threads, .memory = asked->options.memory},
        asked->started};
    qs_report report;
    const bool succeeded = search_once(&trial, 0, SYMMETRY_WITHIN, &report, error);
    if (report.verdict == QS_INCOMPLETE)
        *reductions = 0;
    qs_report_free(&report);
    return succeeded;
}

bool qs_check(const qs_model *model, const qs_check_options *options, qs_report *report, qs_error *error)
{
    inquiry asked = {model, *options, qs_now()};
    *report = (qs_report){.verdict = QS_INCOMPLETE};
    unsigned reductions = qs_usable_reductions(model, options->reductions);
    const bool succeeded = settle_options(model, &asked.options, error) &&
                           drop_costly_symmetry(&asked, &reductions, error) &&
                           search_once(&asked, reductions, 0, report, error) &&
                           (report->verdict != QS_VIOLATED || !reductions || confirm(&asked, report, error));
    if (!succeeded)
        report->verdict = QS_INCOMPLETE;
    report->seconds = qs_now() - asked.started;
    return succeeded;
}

void qs_report_free(qs_report *report)
{
    qs_steps_free(&report->path);
}

const char *qs_verdict_name(qs_verdict verdict)
{
    static const char *const names[] = {"holds", "violated", "incomplete", "not-found"};
    return names[verdict];
}

const char *qs_reduction_name(unsigned reduction)
{
    static const char *const names[] = {"symmetry", "dead-state", "partial-order", "mailbox"};
    return names[__builtin_ctz(reduction)];
}
