/* A check: one search, and more if a reduced one finds a violation. */
#include "explorer/check.h"
#include "explorer/path.h"
#include "explorer/reduce.h"
#include "model/clock.h"

#include <stdlib.h>

static void summarise(const qs_search *search, qs_report *report)
{
    report->peak_bytes = atomic_load(&search->space.budget.peak);
    if (search->levels.count == 0)
        return;
    const size_t level = qs_last_level(search);
    const bool is_incomplete = report->verdict == QS_INCOMPLETE;
    report->depth = is_incomplete && level ? level - 1 : level;
    report->states = is_incomplete ? qs_visited_count(&search->visited) : qs_level_end(search, level);
    for (const qs_hand *hand = search->hands; hand < search->hands + search->threads; hand++) {
        report->witnesses |= hand->worker.tally.witnesses;
        for (int rule = 0; rule < QS_MAX_RULES + QS_COMMON_RULES; rule++) {
            report->fired[rule] += hand->worker.tally.fired[rule];
            report->transitions += hand->worker.tally.fired[rule];
        }
    }
}

static bool search_once(const qs_model *model, const qs_check_options *options, unsigned reductions,
                        qs_report *report, qs_error *error)
{
    qs_search search;
    *report = (qs_report){.threads = options->threads, .reductions = reductions};
    bool succeeded =
        qs_search_open(&search, model, options, reductions, error) && qs_search_run(&search, error);
    if (!succeeded && error->cause == QS_NO_MEMORY) {
        search.stopped_by = "memory";
        succeeded = true;
    }
    report->verdict = search.violation.key ? QS_VIOLATED : search.stopped_by ? QS_INCOMPLETE : QS_HOLDS;
    report->stopped_by = report->verdict == QS_INCOMPLETE ? search.stopped_by : NULL;
    summarise(&search, report);
    if (succeeded && report->verdict == QS_VIOLATED) {
        qs_visited_drop_table(&search.visited);
        succeeded = qs_trace_violation(&search, report, error);
        report->is_shortest = !reductions;
    }
    qs_search_close(&search);
    return succeeded;
}

bool qs_check(const qs_model *model, const qs_check_options *given, qs_report *report, qs_error *error)
{
    const double started = qs_now();
    *report = (qs_report){.verdict = QS_INCOMPLETE};
    qs_check_options options = *given;
    if (options.threads > QS_MAX_THREADS)
        return QS_FAIL(error, QS_PAST_LIMIT, "--threads must be from 1 to %d", QS_MAX_THREADS);
    if (!options.threads)
        options.threads = qs_usable_cores() < QS_MAX_THREADS ? qs_usable_cores() : QS_MAX_THREADS;
    /* More than the machine has would get the process killed. */
    const size_t usable = qs_usable_memory();
    if (!options.memory || options.memory > usable / 8 * 9)
        options.memory = options.memory ? usable / 8 * 9 : usable;
    const bool succeeded =
        qs_space_accepts(model, options.from, error) && search_once(model, &options, 0, report, error);
    report->seconds = qs_now() - started;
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
