#include "model/calls.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((weak)) qs_call_stack *qs_calls_of_this_thread(void)
{
    return NULL;
}

__attribute__((weak)) const char *qs_find_member_name(const void *code, size_t size, size_t offset,
                                                      qs_text *name)
{
    (void)code, (void)size, (void)offset, (void)name;
    return NULL;
}

void qs_unwind_calls(const struct qs_escape *escape)
{
    qs_call_stack *stack = qs_calls_of_this_thread();
    if (!stack)
        return;
    for (const qs_call *call;
         (call = atomic_load_explicit(&stack->top, memory_order_relaxed)) && call->escape == escape;)
        qs_end_call(call);
}

_Noreturn void qs_blame(const qs_host *host, const char *format, ...)
{
    char deed[sizeof((qs_error){0}).message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(deed, sizeof deed, format, arguments);
    va_end(arguments);
    if (host->rule)
        qs_abandon(host, QS_BAD_INPUT, "the rule %s %s", host->rule->name, deed);
    const qs_call_stack *stack = qs_calls_of_this_thread();
    const qs_call *call = stack ? atomic_load_explicit(&stack->top, memory_order_relaxed) : NULL;
    if (call && strcmp(call->kind, "the property") == 0)
        qs_abandon(host, QS_BAD_INPUT, "the property %s %s", call->name, deed);
    qs_abandon(host, QS_BAD_INPUT, "%s %s", host->model ? host->model->protocol->name : "the protocol", deed);
}
