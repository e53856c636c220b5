#include "traces/finding.h"

json_t *qs_counterexample(const qs_model *model, const char *source, const qs_world *from,
                          const qs_steps *path, int property, size_t loop, qs_error *error)
{
    qs_recorder recorder;
    const bool is_told = qs_recorder_open(&recorder, model, source, from, error) &&
                         qs_recorder_follow(&recorder, path, error) &&
                         qs_recorder_blame(&recorder, property, loop, error);
    json_t *trace = is_told ? json_incref(recorder.trace) : NULL;
    qs_recorder_close(&recorder);
    return trace;
}

bool qs_store_run(const char *path, const qs_model *model, qs_run_record run, int64_t *trace_id,
                  qs_error *error)
{
    qs_text arguments = {0};
    qs_model_print(&arguments, model);
    json_t *options = qs_options_json(model, error);
    run.protocol = model->protocol->name;
    run.arguments = qs_text_string(&arguments);
    run.options = options;
    *trace_id = 0;
    const bool is_stored =
        options && qs_text_ok(&arguments, error) && qs_store_add(path, &run, trace_id, error);
    json_decref(options);
    qs_text_free(&arguments);
    return is_stored;
}
