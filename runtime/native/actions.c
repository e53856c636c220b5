/* The rest of model/actions.h, and what a rule may use of model/spec.h. */
#include "runtime/native.h"

#include "model/actions.h"
#include "model/defined.h"
#include "model/value.h"
#include "runtime/core/map.h"
#include "runtime/host/attempt.h"
#include "runtime/host/steps.h"
#include "runtime/host/values.h"

#include <stdarg.h>

enum { LONGEST_TEXT = 256 };

static int index_of(const qs_host *host, const qs_declaration *declaration)
{
    const qs_defined *defined = qs_defined_of(host->runtime->protocol);
    const int index = defined ? qs_declaration_index(defined, declaration) : -1;
    if (index < 0)
        qs_rt_blame(host, "uses %s, which the protocol does not declare", declaration->name);
    return index;
}

_Noreturn void qs_disable(qs_host *host, const char *reason)
{
    qs_rt_disable(host, reason);
}

size_t qs_actor_count(const qs_host *host)
{
    qs_rt_blame(host, "counts or goes through all actors, which a real actor cannot see");
}

size_t qs_node_count(const qs_host *host)
{
    (void)host;
    return 0;
}

qs_ref qs_address(const qs_host *host, const qs_declaration *service)
{
    return qs_service_ref((size_t)index_of(host, service));
}

qs_int qs_value(const qs_host *host, const qs_declaration *bound)
{
    const int index = index_of(host, bound);
    return qs_bound(
        host,
        1 + index +
            (bound->kind == QS_A_BUDGET ? 0 : qs_defined_of(host->runtime->protocol)->counts[QS_A_BUDGET]));
}

bool qs_is_variant(const qs_host *host, const qs_declaration *variant)
{
    return host->runtime->variant && index_of(host, variant) + 1 == host->runtime->variant;
}

void qs_observe(qs_host *host, const qs_declaration *witness)
{
    (void)host, (void)witness;
}

qs_int qs_in_flight_to(const qs_host *host, qs_ref process, const qs_declaration *kind)
{
    (void)process;
    qs_rt_blame(host, "counts the messages of kind %s in flight, which only a property can", kind->name);
}

void qs_send_message(qs_host *host, qs_ref to, const qs_declaration *kind, const void *message)
{
    const qs_protocol *protocol = host->runtime->protocol;
    const int index = index_of(host, kind);
    qs_int *padded = memset(qs_rt_scratch(host, protocol->message_size), 0, protocol->message_size);
    *(qs_int *)memcpy(padded, message, kind->type.shape->size) = index;
    const qs_record shape = qs_message_shape(protocol, padded);
    void *copy = qs_record_clone(host, &shape, padded);
    qs_record_normalise(&shape, copy);
    qs_send(host, to, copy);
}

const void *qs_message_as(const qs_host *host, const qs_declaration *kind, const void *message)
{
    return qs_message_kind_of(message) == index_of(host, kind) ? message : NULL;
}

void *qs_state_as(qs_host *host, qs_ref process, qs_named_type type)
{
    if (process == qs_self(host) && host->attempt.end)
        return host->attempt.state;
    if (!host->made || process != qs_rt_actor_ref(host->made))
        qs_rt_blame(host, "asks for the %s of another process", type.name);
    return qs_spawned_state(host, process);
}

void *qs_shared_as(qs_host *host, qs_named_type type)
{
    qs_rt_blame(host, "asks for the shared %s, and real actors share no state", type.name);
}

void *qs_scratch(qs_host *host, size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes))
        qs_rt_fail_memory(host);
    return memset(qs_rt_scratch(host, bytes), 0, bytes);
}

bool qs_refute(qs_host *host, const char *format, ...)
{
    qs_error why;
    va_list arguments;
    va_start(arguments, format);
    qs_error_format(&why, QS_INTERNAL, format, arguments);
    va_end(arguments);
    qs_rt_fail(host, QS_INTERNAL, "an assertion fails at %s: %.1500s", qs_rt_describe(host, host->self).text,
               why.message);
}

const char *qs_format(qs_host *host, const char *format, ...)
{
    char *text = qs_rt_scratch(host, LONGEST_TEXT);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, LONGEST_TEXT, format, arguments);
    va_end(arguments);
    return text;
}

/* Only a checked run keeps an actor's memory, and so its name, for as long as a rule may ask. */
const char *qs_name(qs_host *host, qs_ref ref)
{
    if (qs_is_actor(ref) && host->collector->is_checked)
        return qs_format(host, "%s", qs_rt_describe(host, qs_rt_address(ref)).text);
    static const char *const sorts[] = {"nothing", "an actor", "the service", "an object", "a token"};
    return qs_sort_of(ref) <= QS_SORT_TOKEN ? sorts[qs_sort_of(ref)] : sorts[0];
}

const char *qs_set_name(qs_host *host, const qs_set *set)
{
    return qs_format(host, "a set of %zu", qs_size(set));
}

const char *qs_message_name(qs_host *host, const void *message)
{
    return host->runtime->protocol->messages[qs_message_kind_of(message)].name;
}
