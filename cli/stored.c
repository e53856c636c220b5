#include "cli/stored.h"
#include "cli/files.h"
#include "cli/origin.h"
#include "cli/output.h"
#include "cli/protocols.h"
#include "traces/finding.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool cli_is_trace_id(const char *operand)
{
    return *operand && strlen(operand) < 19 && operand[strspn(operand, "0123456789")] == '\0';
}

bool cli_store_exists(const cli_call *call, qs_error *error)
{
    return !cli_value(call, "db") || access(call->db, F_OK) == 0 ||
           QS_FAIL(error, QS_BAD_INPUT, "cannot read the store %s: %m", call->db);
}

json_t *cli_load_trace(const cli_call *call, qs_error *error)
{
    const char *id = call->operands[0];
    json_t *trace =
        (cli_is_trace_id(id) ||
         QS_FAIL(error, QS_BAD_INPUT, "'%.100s' is no trace ID; `quiesce traces` lists those stored", id)) &&
                cli_store_exists(call, error)
            ? qs_store_trace(call->db, strtoll(id, NULL, 10), error)
            : NULL;
    char *source = cli_find_source(call, trace);
    if (!source)
        return trace;
    bool ok = true;
    qs_json_set(&ok, trace, "source", qs_json_string(source));
    cli_note_input(source);
    free(source);
    return qs_json_finish(ok, trace, error);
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
    if (!differ)
        return false;
    const char *source = qs_json_text(trace, "source"), *flags = getenv("QUIESCE_CFLAGS");
    const bool has_same_text =
        json_object_get(trace, "source_hash") && !cli_source_has_changed(source, trace);
    cli_warn("warning: %s%s is not as it was when the trace was stored, so each state is worked out afresh",
             has_same_text ? "the compiler, its flags or a file included by " : "", source);
    if (has_same_text && strcmp(flags ? flags : "", qs_json_text(trace, "cflags")) != 0)
        cli_warn("the trace was made with QUIESCE_CFLAGS='%s'", qs_json_text(trace, "cflags"));
    return true;
}

bool cli_note_source(json_t *trace, const char *name, qs_error *error)
{
    char *source = name && cli_is_protocol_file(name) ? realpath(name, NULL) : NULL;
    const bool ok =
        !source || json_object_set_new(trace, "source", qs_json_string(source)) == 0 || QS_FAIL_MEMORY(error);
    free(source);
    return ok;
}
