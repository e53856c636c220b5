/* Noting in a trace what fails at its end. */
#include "model/evaluate.h"
#include "model/liveness.h"
#include "traces/abridge.h"
#include "traces/configuration.h"
#include "traces/notation.h"

bool qs_trace_set_failure(json_t *trace, const char *name, const char *summary, const char *why,
                          qs_error *error)
{
    bool ok = true;
    qs_json_set(&ok, trace, "property", qs_json_string(name));
    qs_json_set(&ok, trace, "summary", qs_json_string(summary));
    qs_json_set(&ok, trace, "why", qs_json_string(why));
    return ok || QS_FAIL_MEMORY(error);
}

static bool list_violated(qs_recorder *recorder, qs_error *error)
{
    const qs_model *model = recorder->world->model;
    bool ok = true;
    json_t *names = qs_json_set(&ok, recorder->trace, "violated", json_array());
    for (qs_properties left = qs_state_checks(model) & ~qs_property_bit(qs_goal_index(model)); left;
         left &= left - 1) {
        int failed;
        if (!qs_world_judge(recorder->world, left & -left, &failed, NULL, NULL, error))
            return false;
        if (failed >= 0)
            qs_json_push(&ok, names, qs_json_string(qs_property_name(model, failed)));
    }
    return ok || QS_FAIL_MEMORY(error);
}

/* The trace holds its steps as text, so they are read again from its first frame. */
static bool lasso_breaks(const qs_recorder *recorder, size_t loop, int property, bool *breaks, qs_text *why,
                         qs_error *error)
{
    qs_model model = *recorder->world->model;
    qs_recorder again = {0};
    qs_steps steps = {0};
    qs_world *first = qs_recorder_reopen(&again, &model, recorder->trace, error)
                          ? qs_world_copy(again.world, &model, error)
                          : NULL;
    bool ok = first != NULL;
    for (size_t number = 1; ok && number <= qs_trace_steps(recorder->trace); number++) {
        const char *line = qs_json_text(qs_trace_frame(recorder->trace, number), "script"), *refusal = NULL;
        qs_outcome outcome = {0};
        ok = qs_parse_step(again.world, line, false, &steps, &refusal, error) &&
             (refusal || qs_world_apply(again.world, &steps.items[steps.count - 1], &outcome, error));
        if (ok && (refusal || outcome.refusal))
            ok = QS_FAIL(error, QS_INTERNAL, "step %zu of the run cannot be taken again", number);
    }
    ok = ok && qs_lasso_breaks(first, &steps, loop, property, breaks, why, error);
    qs_world_free(first);
    qs_steps_free(&steps);
    qs_recorder_close(&again);
    return ok;
}

/* An abridged trace may lack the state, so the steps to it are taken again. */
static bool is_back_at(const qs_recorder *recorder, size_t number, bool *is_same, qs_error *error)
{
    qs_model model = *recorder->world->model;
    qs_recorder again = {0};
    qs_allowance nothing = {0};
    json_t *then = qs_recorder_retake(&again, &model, recorder->trace, number, &nothing, error)
                       ? qs_configuration_json(again.world, error)
                       : NULL,
           *now = then ? qs_configuration_json(recorder->world, error) : NULL;
    const bool ok = now != NULL;
    *is_same = json_equal(then, now);
    json_decref(then);
    json_decref(now);
    qs_allowance_free(&nothing);
    qs_recorder_close(&again);
    return ok;
}

bool qs_recorder_blame(qs_recorder *recorder, int property, size_t loop, qs_error *error)
{
    const qs_model *model = recorder->world->model;
    const size_t steps = qs_trace_steps(recorder->trace);
    qs_text why = {0};
    int failed = -1;
    bool ok = true, is_loop = false;
    if (!qs_is_about_runs(model, property)) {
        ok = qs_world_judge(recorder->world, qs_property_bit(property), &failed, NULL, &why, error);
    } else if (property != model->property_count) {
        bool breaks = false;
        ok = lasso_breaks(recorder, loop, property, &breaks, &why, error);
        failed = breaks ? property : -1;
    } else if (loop < steps && (ok = is_back_at(recorder, loop, &is_loop, error)) && is_loop) {
        failed = property;
        qs_text_printf(&why,
                       "steps %zu to %zu are the protocol's own, and end in the state that they start from",
                       loop + 1, steps);
    } else {
        qs_text_put(&why, "the state is not the one after that step");
    }
    bool has_memory = true;
    if (failed == property && qs_is_about_runs(model, property))
        qs_json_set(&has_memory, recorder->trace, "loop", json_integer((json_int_t)loop));
    if (failed >= 0 && failed == qs_goal_index(model))
        qs_json_set(&has_memory, recorder->trace, "reached", json_true());
    ok = ok && (has_memory || QS_FAIL_MEMORY(error));
    ok = ok && qs_text_ok(&why, error) && list_violated(recorder, error) &&
         (failed == property ||
          QS_FAIL(error, QS_INTERNAL, "%s",
                  why.length ? why.bytes : "the property does not fail at the end of the run")) &&
         qs_trace_set_failure(recorder->trace, qs_property_name(model, property),
                              qs_property_summary(model, property), qs_text_string(&why), error);
    qs_text_free(&why);
    return ok;
}
