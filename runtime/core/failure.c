/* Ending a run, with an error or without. */
#include "model/calls.h"
#include "model/protocol.h"
#include "runtime/core/core.h"

#include <inttypes.h>
#include <stdarg.h>

void qs_rt_end(qs_rt_runtime *runtime, const qs_error *error)
{
    pthread_mutex_lock(&runtime->parking.lock);
    if (error && runtime->error.cause == QS_OK)
        runtime->error = *error;
    runtime->phase = QS_RT_ENDED;
    pthread_cond_broadcast(&runtime->parking.wake);
    pthread_cond_broadcast(&runtime->parking.halt);
    pthread_mutex_unlock(&runtime->parking.lock);
}

void qs_rt_leave_call(qs_rt_context *host)
{
    if (host->call)
        qs_end_call(host->call);
    host->call = NULL;
}

_Noreturn void qs_rt_fail(qs_rt_context *host, qs_cause cause, const char *format, ...)
{
    qs_rt_leave_call(host);
    qs_error error;
    va_list arguments;
    va_start(arguments, format);
    qs_error_format(&error, cause, format, arguments);
    va_end(arguments);
    qs_rt_end(host->runtime, &error);
    longjmp(host->escape, 1);
}

_Noreturn void qs_rt_fail_memory(qs_rt_context *host)
{
    const size_t limit = host->runtime->options.memory_limit;
    if (limit)
        qs_rt_fail(host, QS_NO_MEMORY, "out of memory: the run is limited to %zu bytes", limit);
    qs_rt_fail(host, QS_NO_MEMORY, "out of memory");
}

qs_rt_label qs_rt_describe(const qs_rt_context *host, const qs_rt_actor *actor)
{
    qs_rt_label label;
    const char *type = actor->type->name ? actor->type->name : "unnamed";
    if (actor == host->runtime->service)
        snprintf(label.text, sizeof label.text, "the %s", host->runtime->protocol->service_name);
    else if (host->collector->is_checked)
        snprintf(label.text, sizeof label.text, "a%" PRIu64 " (%.60s)", qs_rt_notes_of(actor)->name, type);
    else
        snprintf(label.text, sizeof label.text, "an actor of type %.60s", type);
    return label;
}
