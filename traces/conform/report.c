/* Putting a divergence into words. */
#include "traces/conform/retrace.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { EVENTS_SHOWN = 3, LONGEST_SHOWN = 240 };

void qs_put_logged_ref(const qs_naming *naming, qs_text *text, qs_ref ref)
{
    const qs_retrace *run = (const qs_retrace *)naming;
    uint32_t name = run->log->names.count;
    while (ref && name && run->parties[name].ref != ref)
        name--;
    if (ref)
        qs_text_printf(text, "\"%.*s\"", QS_NAME_TEXT(run, name));
    else
        qs_text_put(text, "null");
}

void qs_show_line(qs_text *history, uint32_t line, const char *text)
{
    size_t length = strcspn(text, "\n");
    const bool is_cut = length > LONGEST_SHOWN;
    length = is_cut ? LONGEST_SHOWN : length;
    while (is_cut && (text[length] & 0xc0) == 0x80)
        length--;
    qs_text_printf(history, "%7u  %.*s%s\n", line, (int)length, text, is_cut ? "…" : "");
}

static void show(qs_retrace *run, const qs_logged *event)
{
    const qs_found_step *found = run->found ? run->found->steps[event - run->log->events] : NULL;
    if (found && !found->is_logged)
        qs_text_printf(&run->result->history, "%7s  %.*s takes %s, which is not in the log\n", "",
                       QS_NAME_TEXT(run, event->process), qs_rule_name(&run->log->model, found->rule));
    else
        qs_show_line(&run->result->history, event->line, event->text);
}

static void tell_history(qs_retrace *run, const qs_logged *event)
{
    const qs_log *log = run->log;
    const size_t index = (size_t)(event - log->events), first = log->starts[event->process];
    for (size_t at = index - first > EVENTS_SHOWN ? index - EVENTS_SHOWN : first; at < index; at++)
        show(run, &log->events[at]);
    for (size_t at = log->starts[event->sender]; event->sender && at < log->starts[event->sender + 1]; at++)
        if (log->events[at].line == run->sent_on[index] && event->sender != event->process)
            show(run, &log->events[at]);
    show(run, event);
}

bool qs_diverge(qs_retrace *run, const qs_logged *event, const char *format, ...)
{
    char why[sizeof run->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why, sizeof why, format, arguments);
    va_end(arguments);
    qs_conformance *result = run->result;
    result->verdict = QS_DIVERGES;
    result->line = event ? event->line : run->log->end_line ? run->log->end_line : run->log->header_line;
    qs_text_put(&result->why, why);
    if (event)
        tell_history(run, event);
    return false;
}

bool qs_diverge_in_value(qs_retrace *run, const qs_logged *event)
{
    const qs_conformance *result = run->result;
    return qs_diverge(run, event, "%s is %s in the log, and %s in the model", qs_text_string(&result->field),
                      qs_text_string(&result->logged), qs_text_string(&result->modelled));
}
