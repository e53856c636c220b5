#include "model/error.h"

#include <stdio.h>
#include <string.h>

static void mark_if_cut(qs_error *error, size_t wanted)
{
    if (wanted >= sizeof error->message)
        memcpy(error->message + sizeof error->message - sizeof "...", "...", sizeof "...");
}

void qs_error_format(qs_error *error, qs_cause cause, const char *format, va_list arguments)
{
    mark_if_cut(error, (size_t)vsnprintf(error->message, sizeof error->message, format, arguments));
    error->cause = cause;
}

void qs_error_set(qs_error *error, qs_cause cause, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    qs_error_format(error, cause, format, arguments);
    va_end(arguments);
}

void qs_error_locate(qs_error *error, const char *format, ...)
{
    const qs_error inner = *error;
    char place[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    qs_error_set(error, inner.cause, "%s: %s", place, inner.message);
}
