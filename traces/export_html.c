/* A trace as one page. The page's script builds everything from the trace, as text nodes. */
#include "traces/export.h"

#include <string.h>

static const unsigned char page[] = {
#include "page.inc"
    0};

void qs_export_html(qs_text *text, const json_t *trace)
{
    static const char marker[] = "@TRACE@";
    const char *start = (const char *)page, *place = strstr(start, marker);
    qs_text json = {0};
    qs_json_print(&json, trace, JSON_COMPACT);
    qs_text_append(text, start, (size_t)(place - start));
    /* With no "<", nothing in the trace can end its element. */
    for (const char *at = qs_text_string(&json); *at;) {
        const size_t run = strcspn(at, "<");
        qs_text_append(text, at, run);
        qs_text_put(text, at[run] ? "\\u003c" : "");
        at += run + (at[run] != '\0');
    }
    qs_text_put(text, place + strlen(marker));
    text->failed |= json.failed;
    qs_text_free(&json);
}
