#include "cli/protocols.h"
#include "cli/files.h"
#include "cli/own/load.h"
#include "cli/own/supervisor.h"
#include "model/reducible.h"

#include <string.h>
#include <strings.h>

bool cli_is_built_in(const qs_spec *spec)
{
    const qs_spec *const *known = cli_protocols();
    while (*known && *known != spec)
        known++;
    return *known != NULL;
}

bool cli_is_protocol_file(const char *name)
{
    return cli_has_suffix(name, ".c") || cli_has_suffix(name, ".so") || strchr(name, '/');
}

static const qs_spec *load_file(const char *path, qs_error *error)
{
    cli_note_input(path);
    const qs_spec *spec =
        cli_has_suffix(path, ".c") ? cli_load_source(path, error) : cli_load_library(path, error);
    qs_model model;
    if (!spec || qs_model_init(&model, spec, error))
        return spec;
    qs_error_locate(error, "%s", path);
    return NULL;
}

const qs_spec *cli_find_protocol(const char *name, qs_error *error)
{
    if (cli_is_protocol_file(name))
        return load_file(name, error);
    qs_text valid = {0};
    const qs_spec *const *spec = cli_protocols();
    for (; *spec && strcasecmp((*spec)->protocol->name, name) != 0; spec++)
        qs_text_printf(&valid, "%s%s", valid.length ? ", " : "", (*spec)->protocol->name);
    if (!*spec)
        qs_error_set(error, QS_BAD_INPUT,
                     "there is no protocol '%.200s'; the valid names are %s, or a .c or .so file", name,
                     qs_text_string(&valid));
    qs_text_free(&valid);
    return *spec;
}

/* The library calls these two where it cannot name a failure, so each is first tried here. */
static void ask_for_history(void *model)
{
    qs_model_has_history(model);
}

static void ask_what_is_unsound(void *context)
{
    const qs_model *model = context;
    if (model->spec->reducible && model->spec->reducible->unsound_for)
        model->spec->reducible->unsound_for(model);
}

bool cli_model(const cli_call *call, const char *name, qs_model *model, qs_error *error)
{
    const qs_spec *spec = cli_find_protocol(name, error);
    return spec && qs_model_init(model, spec, error) && cli_configure(call, model, error) &&
           cli_call_protocol("the `needs_history` of", spec->protocol->name, ask_for_history, model, error) &&
           cli_call_protocol("the `unsound_for` of", spec->protocol->name, ask_what_is_unsound, model, error);
}
