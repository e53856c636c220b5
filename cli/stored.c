#include "cli/stored.h"
#include "cli/output.h"
#include "cli/protocols.h"
#include "traces/finding.h"

#include <stdlib.h>
#include <string.h>

bool cli_is_trace_id(const char *operand)
{
    return *operand && strlen(operand) < 19 && operand[strspn(operand, "0123456789")] == '\0';
}

json_t *cli_load_trace(const cli_call *call, qs_error *error)
{
    if (cli_is_trace_id(call->operands[0]))
        return qs_store_trace(call->db, strtoll(call->operands[0], NULL, 10), error);
    qs_error_set(error, QS_BAD_INPUT, "'%.100s' is no trace ID; `quiesce traces` lists those stored",
                 call->operands[0]);
    return NULL;
}

bool cli_trace_model(const cli_call *call, const json_t *trace, qs_model *model, qs_error *error)
{
    const char *source = qs_json_text(trace, "source"), *named = cli_value(call, "protocol"),
               *variant = cli_value(call, "variant");
    const qs_spec *spec = cli_find_protocol(named     ? named
                                            : *source ? source
                                                      : qs_json_text(trace, "protocol"),
                                            error);
    return spec && qs_trace_model(trace, spec, model, error) &&
           (!variant || qs_model_set(model, "variant", variant, error));
}

/* A built-in protocol's hash is that of the whole build, so it says nothing about its rules. */
bool cli_warn_if_rules_changed(const cli_call *call, const json_t *trace, const qs_model *model)
{
    const json_t *stored = json_object_get(trace, "rules");
    if (!stored || !*qs_json_text(trace, "source") || cli_value(call, "protocol"))
        return false;
    json_t *now = qs_rules_json(model->spec);
    const bool differ = now && !json_equal(stored, now);
    json_decref(now);
    if (differ)
        cli_warn("warning: %s is not as it was when the trace was stored, so each state is worked out afresh",
                 qs_json_text(trace, "source"));
    return differ;
}

bool cli_note_source(json_t *trace, const char *name, qs_error *error)
{
    char *source = name && cli_is_protocol_file(name) ? realpath(name, NULL) : NULL;
    const bool ok =
        !source || json_object_set_new(trace, "source", qs_json_string(source)) == 0 || QS_FAIL_MEMORY(error);
    free(source);
    return ok;
}
