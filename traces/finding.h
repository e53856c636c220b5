/* What becomes of a search's result: a trace if there is a counterexample, and a row in the store. */
#ifndef QS_TRACES_FINDING_H
#define QS_TRACES_FINDING_H

#include "traces/store.h"
#include "traces/trace.h"

/* The trace of a run that ends with the property false. See qs_recorder_open and qs_recorder_blame. */
json_t *qs_counterexample(const qs_model *model, const char *source, const qs_world *from,
                          const qs_steps *path, int property, size_t loop, qs_error *error);

/* The trace of what a search found and could not confirm. The service may take messages out of turn in it,
 * and the property may even hold at its end. `doubt` says what is unconfirmed. */
json_t *qs_unconfirmed_counterexample(const qs_model *model, const char *source, const qs_world *from,
                                      const qs_steps *path, int property, const char *doubt, qs_error *error);

/* What a stored trace has as "rules": a hash of the code of the spec's rules and properties. */
json_t *qs_rules_json(const qs_spec *spec);

/* Stores the run, after filling in what the model tells. Any `options` come after the model's, and any
 * `arguments` stand in place of its. */
bool qs_store_run(const char *path, const qs_model *model, qs_run_record run, int64_t *trace_id,
                  qs_error *error);

#endif
