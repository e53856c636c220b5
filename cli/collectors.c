#include "cli/collectors.h"
#include "model/text.h"

#include <strings.h>

bool cli_find_collector(const char *name, qs_rt_gc *gc, qs_error *error)
{
    for (*gc = 0; *gc < QS_RT_GCS; ++*gc)
        if (strcasecmp(name, qs_rt_gc_name(*gc)) == 0)
            return true;
    qs_text known = {0};
    for (qs_rt_gc each = 0; each < QS_RT_GCS; each++)
        qs_text_printf(&known, "%s%s", each ? ", " : "", qs_rt_gc_name(each));
    qs_error_set(error, QS_BAD_INPUT, "the runtime has no collector '%s'; it has %s", name,
                 qs_text_string(&known));
    qs_text_free(&known);
    return false;
}
