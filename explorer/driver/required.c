#include "explorer/driver/required.h"
#include "explorer/driver/confirm.h"

static bool look_for(const qs_inquiry *inquiry, int witness, qs_result *result, qs_error *error)
{
    qs_model model = *inquiry->task.graph.model;
    model.goal = (uint8_t)(witness + 1);
    model.properties = 0;
    model.settles = false;
    /* What proves false for a goal says nothing of the properties, so these details are not reported. */
    qs_details details = {0};
    qs_inquiry own = {qs_side_task(inquiry, &model, result->claims, 0), &details};
    qs_result found;
    qs_certainty certainty = QS_UNCONFIRMED;
    bool succeeded = qs_run_task(&own, own.task, &found, error) &&
                     (!found.finding.kind || qs_confirm(&own, &found, &certainty, error));
    if (succeeded && found.finding.kind == QS_CODE_FAILS) {
        result->finding = found.finding;
        return true;
    }
    result->tally.witnesses &= ~QS_BIT(witness);
    if (certainty && found.finding.property == qs_goal_index(&model))
        result->tally.witnesses |= QS_BIT(witness);
    else
        result->stopped_by = found.stopped_by;
    qs_finding_free(&found.finding);
    return succeeded;
}

bool qs_decide_required_witnesses(const qs_inquiry *inquiry, qs_result *result, qs_error *error)
{
    if (!(result->claims & QS_REDUCE_ALL))
        return true;
    for (uint32_t left = qs_missing_witnesses(inquiry->task.graph.model, 0); left && qs_result_holds(result);
         left &= left - 1)
        if (!look_for(inquiry, __builtin_ctz(left), result, error))
            return false;
    return true;
}
