/* A simulation from start to end. */
#include "explorer/driver/details.h"
#include "explorer/random/walks.h"

bool qs_simulate_in_detail(const qs_model *model, const qs_simulate_options *options,
                           const qs_extra_simulate_options *extra, qs_report *report, uint64_t *runs,
                           qs_details *details, qs_error *error)
{
    *details = (qs_details){0};
    const unsigned cores = qs_usable_cores() / (extra->network ? extra->network->neighbours : 1);
    *report = (qs_report){.verdict = QS_NOT_FOUND,
                          .threads = options->threads ? options->threads
                                     : cores          ? cores
                                                      : 1};
    const uint32_t liveness = model->properties_named ? qs_liveness_checked(model) : 0;
    if (model->settles || liveness)
        return QS_FAIL(error, QS_BAD_INPUT, "only `check` tests the property %s",
                       qs_property_name(model, liveness ? __builtin_ctz(liveness) : model->property_count));
    qs_random_result result = {.report = report, .fault = &details->finding};
    const bool succeeded = qs_take_random_runs(model, options, extra, &result, error);
    *runs = result.runs;
    details->failed_run = result.failed_run;
    details->simulated_situations = result.situations;
    if (!succeeded || report->verdict != QS_NOT_FOUND)
        return succeeded;
    details->never_evaluated = qs_invariants_checked(model) & ~(uint32_t)result.evaluated;
    details->missing_witnesses =
        details->never_evaluated ? 0 : qs_missing_witnesses(model, report->witnesses);
    if (details->never_evaluated || details->missing_witnesses) {
        report->verdict = QS_INCOMPLETE;
        report->stopped_by = details->never_evaluated ? QS_NO_QUIET_STATE : QS_MISSING_WITNESS;
    }
    return succeeded;
}

bool qs_simulate(const qs_model *model, const qs_simulate_options *options, qs_report *report, uint64_t *runs,
                 qs_error *error)
{
    qs_details details;
    const bool succeeded =
        qs_simulate_in_detail(model, options, &(qs_extra_simulate_options){0}, report, runs, &details, error);
    qs_details_free(&details);
    return succeeded;
}
