#include "cli/script.h"
#include "cli/files.h"
#include "model/files.h"
#include "traces/export.h"
#include "traces/script.h"

#include <stdlib.h>
#include <sys/stat.h>

/* Standard output may be a file too. A pipe counts as one in the current folder. */
static char *place_of(const char *output)
{
    struct stat status;
    const char *path = cli_is_standard_stream(output) ? "/dev/stdout" : output;
    return qs_full_path(stat(path, &status) != 0 || S_ISREG(status.st_mode) ? path : "script");
}

bool cli_export_script(qs_text *text, const json_t *trace, const char *output, qs_error *error)
{
    bool ok = true;
    json_t *copy = json_copy((json_t *)trace);
    if (*qs_json_text(trace, "source") == '/') {
        char *script = place_of(output),
             *source = script ? qs_path_from(script, qs_json_text(trace, "source")) : NULL;
        qs_json_set(&ok, copy, "source", source ? qs_json_string(source) : NULL);
        free(script);
        free(source);
    }
    ok = ok && json_object_size(copy) == json_object_size(trace);
    if (ok)
        qs_export_script(text, copy);
    json_decref(copy);
    if (!ok || text->failed)
        return QS_FAIL_MEMORY(error);
    const size_t steps = qs_trace_steps(trace) + (json_object_get(trace, "start") != NULL);
    return (steps <= QS_MOST_SCRIPT_STEPS && text->length <= QS_MOST_SCRIPT_BYTES) ||
           QS_FAIL(error, QS_PAST_LIMIT,
                   "a script has at most %d steps and %d MiB, and this run needs more; `replay ID` takes it "
                   "from the store",
                   QS_MOST_SCRIPT_STEPS, QS_MOST_SCRIPT_BYTES >> 20);
}
