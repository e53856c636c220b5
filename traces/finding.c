#include "traces/finding.h"
#include "model/guard.h"
#include "model/identity.h"
#include "model/start.h"
#include "traces/abridge.h"

#include <inttypes.h>

enum { LEAST_TRACE_BYTES = 16 << 20 };

json_t *qs_counterexample(const qs_model *model, const char *source, const qs_world *from,
                          const qs_steps *path, int property, size_t loop, qs_error *error)
{
    return qs_counterexample_within(model, source, from, path, property, loop, NULL, error);
}

json_t *qs_counterexample_within(const qs_model *model, const char *source, const qs_world *from,
                                 const qs_steps *path, int property, size_t loop, qs_allowance *allowance,
                                 qs_error *error)
{
    qs_recorder recorder;
    bool is_told = qs_recorder_open(&recorder, model, source, from, error);
    for (size_t at = 0; is_told && at < path->count; at++)
        is_told = qs_recorder_follow(&recorder, &(qs_steps){&path->items[at], 1}, error) &&
                  qs_abridge(allowance, recorder.trace, error);
    is_told = is_told && qs_recorder_finish(&recorder, error) &&
              qs_recorder_blame(&recorder, property, loop - qs_start_steps(model, path), error);
    json_t *trace = is_told ? json_incref(recorder.trace) : NULL;
    qs_recorder_close(&recorder);
    return trace;
}

json_t *qs_unconfirmed_counterexample(const qs_model *model, const char *source, const qs_world *from,
                                      const qs_steps *path, int property, const char *doubt, qs_error *error)
{
    qs_recorder recorder;
    /* Time or memory has run out already, so the trace gets little of either. */
    qs_allowance allowance = {LEAST_TRACE_BYTES, true};
    bool ok = qs_recorder_open(&recorder, model, source, from, error);
    for (size_t at = 0; ok && at < path->count; at++) {
        qs_step step = qs_let_overtake(recorder.world, &path->items[at]);
        ok = qs_recorder_follow(&recorder, &(qs_steps){&step, 1}, error) &&
             qs_abridge(&allowance, recorder.trace, error);
    }
    qs_allowance_free(&allowance);
    ok = ok && qs_recorder_finish(&recorder, error) &&
         (qs_recorder_blame(&recorder, property, SIZE_MAX, error) ||
          qs_trace_set_failure(recorder.trace, qs_property_name(model, property),
                               qs_property_summary(model, property), doubt, error)) &&
         (json_object_set_new(recorder.trace, "unconfirmed", json_string(doubt)) == 0 ||
          QS_FAIL_MEMORY(error));
    json_t *trace = ok ? json_incref(recorder.trace) : NULL;
    qs_recorder_close(&recorder);
    return trace;
}

json_t *qs_rules_json(const qs_spec *spec)
{
    return json_sprintf("%016" PRIx64, qs_identity_of(spec).rules);
}

bool qs_store_run(const char *path, const qs_model *model, qs_run_record run, int64_t *trace_id,
                  qs_error *error)
{
    qs_text arguments = {0};
    qs_model_print(&arguments, model);
    json_t *options = qs_options_json(model, error);
    run.protocol = model->protocol->name;
    run.arguments = run.arguments ? run.arguments : qs_text_string(&arguments);
    /* If memory runs out, json_copy leaves members out and does not fail. */
    json_t *trace = json_copy((json_t *)run.trace);
    bool ok = json_object_size(trace) == json_object_size(run.trace) &&
              (!run.options || json_array_extend(options, (json_t *)run.options) == 0);
    run.options = options;
    if (run.trace)
        qs_json_set(&ok, trace, "rules", qs_rules_json(model->spec));
    run.trace = trace;
    *trace_id = 0;
    const bool is_stored = options && qs_text_ok(&arguments, error) && (ok || QS_FAIL_MEMORY(error)) &&
                           qs_store_add(path, &run, trace_id, error);
    json_decref(trace);
    json_decref(options);
    qs_text_free(&arguments);
    return is_stored;
}
