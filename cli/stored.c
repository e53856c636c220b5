#include "cli/stored.h"
#include "cli/protocols.h"
#include "traces/store.h"
#include "traces/trace.h"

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
