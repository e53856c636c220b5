/* A simulation from start to end. */
#include "explorer/driver/details.h"
#include "explorer/random/walks.h"

bool qs_simulate_in_detail(const qs_model *model, const qs_simulate_options *options, qs_report *report,
                           uint64_t *runs, qs_details *details, qs_error *error)
{
    *details = (qs_details){0};
    *report = (qs_report){.verdict = QS_NOT_FOUND,
                          .threads = options->threads ? options->threads : qs_usable_cores()};
    if (model->settles)
        return QS_FAIL(error, QS_BAD_INPUT, "only `check` tests the property settles");
    qs_random_result result = {.report = report, .fault = &details->finding};
    const bool succeeded = qs_take_random_runs(model, options, &result, error);
    *runs = result.runs;
    if (succeeded && report->verdict == QS_NOT_FOUND)
        details->never_evaluated = model->properties & ~(uint32_t)result.evaluated;
    if (details->never_evaluated) {
        report->verdict = QS_INCOMPLETE;
        report->stopped_by = QS_NO_QUIET_STATE;
    }
    return succeeded;
}

bool qs_simulate(const qs_model *model, const qs_simulate_options *options, qs_report *report, uint64_t *runs,
                 qs_error *error)
{
    qs_details details;
    const bool succeeded = qs_simulate_in_detail(model, options, report, runs, &details, error);
    qs_details_free(&details);
    return succeeded;
}
