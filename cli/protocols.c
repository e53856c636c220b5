#include "cli/protocols.h"

#include <strings.h>

const qs_spec *cli_find_protocol(const char *name, qs_error *error)
{
    qs_text valid = {0};
    const qs_spec *const *spec = cli_protocols;
    for (; *spec && strcasecmp((*spec)->protocol->name, name) != 0; spec++)
        qs_text_printf(&valid, "%s%s", valid.length ? ", " : "", (*spec)->protocol->name);
    if (!*spec)
        qs_error_set(error, QS_BAD_INPUT, "there is no protocol '%.200s'; the valid names are %s", name,
                     qs_text_string(&valid));
    qs_text_free(&valid);
    return *spec;
}

bool cli_model(const cli_call *call, const char *name, qs_model *model, qs_error *error)
{
    const qs_spec *spec = cli_find_protocol(name, error);
    return spec && qs_model_init(model, spec, error) && cli_configure(call, model, error);
}
