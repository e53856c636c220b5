#include "cli/collectors.h"
#include "cli/files.h"
#include "cli/own/load.h"
#include "cli/protocols.h"
#include "model/text.h"

#include <string.h>
#include <strings.h>

static const char crgc_collect[] = "crgc-collect";

static bool open_rules(const qs_rt_source *source, cli_collector *collector, qs_error *error)
{
    collector->rules = qs_rt_rules_open(source, error);
    if (collector->rules)
        collector->name = qs_rt_rules_name(collector->rules);
    return collector->rules != NULL;
}

/* The checker's own loading comes first, since it finds most slips in a file and explains them best. */
static bool open_file(const char *path, cli_collector *collector, qs_error *error)
{
    if (!cli_has_suffix(path, ".c"))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "%s: the runtime needs a protocol's C source, which it compiles for itself", path);
    collector->path = path;
    const qs_rt_source *source = cli_find_protocol(path, error) ? cli_load_collector(path, error) : NULL;
    if (!source || open_rules(source, collector, error))
        return source != NULL;
    qs_error_locate(error, "%s", path);
    return false;
}

bool cli_open_collector(const char *name, cli_collector *collector, qs_error *error)
{
    *collector = (cli_collector){0};
    if (cli_is_protocol_file(name))
        return open_file(name, collector, error);
    if (strcasecmp(name, crgc_collect) == 0)
        return open_rules(&qs_rt_crgc_collect, collector, error);
    qs_text known = {0};
    for (qs_rt_gc gc = 0; gc < QS_RT_GCS; gc++) {
        qs_text_printf(&known, "%s, ", qs_rt_gc_name(gc));
        if (strcasecmp(name, qs_rt_gc_name(gc)) == 0)
            *collector = (cli_collector){qs_rt_gc_name(gc), gc};
    }
    if (!collector->name)
        qs_error_set(error, QS_BAD_INPUT, "the runtime has no collector '%s'; it has %s%s, or give a .c file",
                     name, qs_text_string(&known), crgc_collect);
    qs_text_free(&known);
    return collector->name != NULL;
}

void cli_close_collector(cli_collector *collector)
{
    qs_rt_rules_close(collector->rules);
    collector->rules = NULL;
}
