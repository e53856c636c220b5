/* A check from start to end: it tests the claims at small bounds, searches, and confirms what it finds. */
#include "explorer/breadth/checkpoint.h"
#include "explorer/breadth/checkpoint_lock.h"
#include "explorer/driver/choice.h"
#include "explorer/driver/confirm.h"
#include "explorer/driver/costs.h"
#include "explorer/driver/exact_test.h"
#include "explorer/driver/required.h"

enum { USUAL_UNCOUNTED = 256 << 20 };

static bool settle_options(const qs_model *model, qs_check_options *options, const qs_extra_options *extra,
                           qs_error *error)
{
    if (options->threads > QS_MAX_THREADS)
        return QS_FAIL(error, QS_PAST_LIMIT, "--threads must be from 1 to %d", QS_MAX_THREADS);
    if (options->network && options->network->ranks == 1)
        options->network = NULL;
    if (options->checkpoint && extra->most_levels)
        return QS_FAIL(
            error, QS_BAD_INPUT,
            "a search with --depth does not keep the next level, so it cannot have a --checkpoint");
    const uint32_t liveness = qs_liveness_checked(model);
    if (options->network && liveness)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the property %s needs all the states in one process, so it does not work over "
                       "several ranks; --property names others",
                       qs_property_name(model, __builtin_ctz(liveness)));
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
    if (!options->memory || options->memory > usable + usable / 8)
        options->memory = options->memory ? usable + usable / 8 : usable;
    return qs_layout_accepts(model, options->from, error);
}

static qs_task main_task(const qs_model *given, const qs_check_options *options,
                         const qs_extra_options *extra, qs_assumptions *assumed)
{
    qs_assume(assumed, given,
              extra->is_built_in || !options->reductions || extra->engine == QS_SETS_ENGINE
                  ? NULL
                  : extra->known_protocols);
    const qs_model *model = assumed->are_made ? &assumed->model : given;
    /* The other reductions leave steps out, so their depth is not that of the model. */
    const unsigned possible = extra->engine == QS_SETS_ENGINE ? 0
                              : extra->most_levels            ? QS_REDUCE_SYMMETRY
                                                              : QS_REDUCE_ALL;
    const unsigned allowed = (options->reductions & possible) | (QS_ALL_CLAIMS & ~(unsigned)QS_REDUCE_ALL);
    const qs_rigour rigour = options->verify ? QS_EXHAUSTIVE : extra->is_built_in ? QS_SAMPLED : QS_THOROUGH;
    qs_task task = {{.model = model,
                     .claims = qs_usable_claims(model, allowed),
                     .rigour = rigour,
                     .memory = options->memory,
                     .threads = options->threads,
                     .sees_every_situation = !options->network,
                     .is_assumed = assumed->are_made,
                     .changed_rules = assumed->changed_rules,
                     .tests_orbits = assumed->has_new_properties},
                    options,
                    {qs_now(), options->seconds, options->interrupt},
                    .most_levels = extra->most_levels,
                    .checkpoint = options->checkpoint,
                    .spill = extra->spill,
                    .engine = extra->engine,
                    .warn = extra->warn};
    if (options->checkpoint || options->network)
        task.identity = qs_identity_of(given->spec);
    /* A search that spills runs at its limit for long, so it leaves more room for what is not counted. */
    if (extra->spill || extra->bounds_process)
        task.graph.memory -= qs_uncounted_memory(options->memory, extra->spill ? SIZE_MAX : USUAL_UNCOUNTED);
    return task;
}

/* Decides which claims the main search rests on. `*known` gains anything real that is found on the way. The
 * exact test is repeated for a search that is resumed, since a stop may have cut it short before. */
static bool choose_claims(qs_inquiry *inquiry, qs_finding *known, qs_error *error)
{
    qs_task *task = &inquiry->task;
    bool will_resume = false;
    if (task->checkpoint && !qs_checkpoint_claims(task, &task->graph.claims, &will_resume, error))
        return false;
    task->graph.sees_every_situation &= !will_resume;
    const bool tests_every_state =
        task->graph.rigour == QS_EXHAUSTIVE && !(task->graph.claims & QS_REDUCE_ALL);
    return (!task->graph.claims || tests_every_state || qs_test_exactly(inquiry, known, error)) &&
           (will_resume || known->kind == QS_CODE_FAILS || qs_drop_costly_reductions(inquiry, known, error));
}

/* `known` is real, so it stands unless the main search finds a real violation too. If it is a failure of the
 * code, there is no main search. */
static bool search_and_confirm(qs_inquiry *inquiry, qs_finding *known, qs_result *result,
                               qs_certainty *certainty, qs_error *error)
{
    if (known->kind != QS_CODE_FAILS &&
        (!qs_run_task(inquiry, inquiry->task, result, error) ||
         (result->finding.kind && !qs_confirm(inquiry, result, certainty, error))))
        return false;
    if (!known->kind || (*certainty && result->finding.kind == QS_PROPERTY_FAILS))
        return true;
    qs_finding_free(&result->finding);
    result->finding = *known;
    *known = (qs_finding){QS_NOTHING_FOUND};
    *certainty = QS_REAL;
    return true;
}

static void fill_counts(const qs_result *result, qs_report *report)
{
    report->states = result->states;
    report->depth = result->depth;
    report->peak_bytes = result->peak_bytes;
    report->reductions = result->claims & QS_REDUCE_ALL;
    report->silent_rules = result->tally.merged_rules;
    report->dead_rules = result->untried_rules;
    report->witnesses = result->tally.witnesses;
    report->resumed_states = result->resumed_states;
    report->is_saved = result->is_saved;
    report->bytes_sent = result->bytes_sent;
    for (int rule = 0; rule < QS_MAX_RULES + QS_COMMON_RULES; rule++) {
        report->fired[rule] = result->tally.fired[rule];
        report->transitions = qs_capped(report->transitions + report->fired[rule]);
    }
}

/* It takes the result's finding. */
static bool give_verdict(const qs_task *task, qs_result *result, qs_certainty certainty, qs_report *report,
                         qs_details *details, qs_error *error)
{
    const qs_model *model = task->graph.model;
    const qs_finding found = result->finding;
    result->finding = (qs_finding){QS_NOTHING_FOUND};
    fill_counts(result, report);
    details->engine = result->engine;
    details->exact_states = result->engine == QS_SETS_ENGINE ? result->exact_states : result->states;
    details->is_deeper = result->is_deeper;
    details->sampled_witnesses = result->sampled_witnesses & ~result->tally.witnesses;
    details->costly_claims = result->engine == QS_SETS_ENGINE ? 0 : details->costly_claims;
    details->claims = result->claims;
    /* A guess that no step bore out has changed nothing. */
    if (details->assumed.are_made && !details->assumed.parent && !report->silent_rules)
        report->reductions = (details->claims &= ~(unsigned)QS_REDUCE_PARTIAL_ORDER) & QS_REDUCE_ALL;
    details->coverage = result->coverage;
    details->cut_off = result->tally.cut_off;
    if (found.kind == QS_PROPERTY_FAILS && certainty) {
        report->verdict = QS_VIOLATED;
        report->property = found.property;
        report->path = found.path;
        report->loop = found.loop;
        report->is_shortest = certainty == QS_SHORTEST;
        return true;
    }
    details->finding = found;
    if (found.kind == QS_CODE_FAILS) {
        *error = found.fault;
        return false;
    }
    const qs_stop stop = qs_deadline_stop(&task->deadline);
    /* Work that outlasts a stop is ended as if memory had run out; see model/limits.h. */
    const bool was_ended = result->stopped_by ? result->stopped_by == QS_BY_MEMORY : found.kind != 0;
    report->stopped_by = qs_stop_name(!was_ended ? result->stopped_by : stop ? stop : QS_BY_MEMORY);
    if (!report->stopped_by)
        report->stopped_by = model->ignores_asserts ? QS_AFTER_ASSERTION
                             : !result->states      ? QS_ALL_CUT_OFF
                                                    : NULL;
    for (int property = 0;
         property < model->property_count && !report->stopped_by && !result->tally.met_quiet_state;
         property++)
        if (model->spec->properties[property].only_when_quiet)
            details->never_evaluated |= model->properties & QS_BIT(property);
    report->stopped_by = details->never_evaluated ? QS_NO_QUIET_STATE : report->stopped_by;
    details->missing_witnesses = report->stopped_by ? 0 : qs_missing_witnesses(model, report->witnesses);
    report->stopped_by = details->missing_witnesses ? QS_MISSING_WITNESS : report->stopped_by;
    report->verdict = report->stopped_by ? QS_INCOMPLETE : QS_HOLDS;
    return true;
}

bool qs_check_in_detail(const qs_model *model, const qs_check_options *options, const qs_extra_options *extra,
                        qs_report *report, qs_details *details, qs_error *error)
{
    qs_check_options settled = *options;
    *report = (qs_report){.verdict = QS_INCOMPLETE};
    *details = (qs_details){0};
    if (!settle_options(model, &settled, extra, error))
        return false;
    qs_inquiry inquiry = {main_task(model, &settled, extra, &details->assumed), details};
    qs_finding known = {QS_NOTHING_FOUND};
    qs_result result = {0};
    qs_certainty certainty = QS_UNCONFIRMED;
    qs_checkpoint_lock lock = {0};
    const bool succeeded = qs_engine_accepts(&inquiry.task, error) &&
                           (!settled.checkpoint || qs_lock_checkpoint(&lock, settled.checkpoint, error)) &&
                           choose_claims(&inquiry, &known, error) &&
                           search_and_confirm(&inquiry, &known, &result, &certainty, error) &&
                           qs_decide_required_witnesses(&inquiry, &result, error) &&
                           give_verdict(&inquiry.task, &result, certainty, report, details, error);
    qs_unlock_checkpoint(&lock);
    qs_finding_free(&known);
    qs_finding_free(&result.finding);
    report->threads = inquiry.task.graph.threads;
    report->seconds = qs_now() - inquiry.task.deadline.started;
    return succeeded;
}

bool qs_check(const qs_model *model, const qs_check_options *options, qs_report *report, qs_error *error)
{
    qs_details details;
    const bool succeeded =
        qs_check_in_detail(model, options, &(qs_extra_options){0}, report, &details, error);
    qs_details_free(&details);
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
    return qs_claim_name(reduction);
}
