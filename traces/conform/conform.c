#include "traces/conform/explanation.h"
#include "traces/conform/found.h"
#include "traces/conform/shapes.h"

void qs_leave_out_history(qs_model *model)
{
    for (int property = 0; property < model->property_count && qs_model_has_history(model); property++) {
        qs_model alone = *model;
        alone.properties = QS_BIT(property);
        if (qs_model_has_history(&alone))
            model->properties &= ~QS_BIT(property);
    }
}

/* A log has no line for a loss, so a run that needs one has not been shown to diverge. */
static bool can_judge_without_loss(const qs_log *log, const qs_conformance *result, qs_error *error)
{
    return result->verdict != QS_DIVERGES || result->property >= 0 || log->model.lose == QS_LOSES_NOTHING ||
           QS_FAIL(error, QS_BAD_INPUT,
                   "%s:%u: no run without a lost message explains line %u, and a log cannot show the loss "
                   "that \"lose\" allows",
                   log->name, log->header_line, result->line);
}

bool qs_conform_within(qs_log *log, uint64_t limit, qs_explanation **kept, qs_conformance *result,
                       qs_error *error)
{
    if (!log->is_partial) {
        qs_leave_out_history(&log->model);
        return qs_replay_log(log, NULL, result, error) &&
               (result->verdict == QS_CONFORMS ||
                (qs_check_logged_values(log, error) && can_judge_without_loss(log, result, error)));
    }
    qs_explanation *explanation = qs_explain_log(log, limit, result, error);
    const bool ok = explanation && can_judge_without_loss(log, result, error);
    if (kept)
        *kept = explanation;
    else
        qs_explanation_free(explanation);
    return ok;
}

bool qs_conform(qs_log *log, qs_conformance *result, qs_error *error)
{
    return qs_conform_within(log, QS_DEFAULT_TRIES, NULL, result, error);
}

json_t *qs_conformance_trace(const qs_log *log, const qs_conformance *result, const char *why,
                             qs_error *error)
{
    if (!log->is_partial)
        return qs_trace_of_replay(log, NULL, result, why, error);
    /* The search is deterministic, so it finds the same run again. */
    qs_log copy = *log;
    qs_conformance again;
    qs_explanation *explanation = qs_explain_log(&copy, QS_DEFAULT_TRIES, &again, error);
    json_t *trace = explanation ? qs_explanation_trace(explanation, &again, why, error) : NULL;
    qs_explanation_free(explanation);
    qs_conformance_free(&again);
    return trace;
}
