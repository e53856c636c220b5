/* The native host's own names, for a user's rules. Those are compiled once for both builds of a collector, so
 * here it is the run that says whether it is checked. */
#define QS_RT_CHECKED (host->collector->is_checked)
#define QS_RT_SHARES_OBJECTS (host->collector->shares_objects)
#define QS_RT_IS_FOR_ANY_COLLECTOR
#include "runtime/host/host.h"

#include "model/protocol.h"
#include "runtime/host/attempt.h"
#include "runtime/host/steps.h"
#include "runtime/host/values.h"
#include "runtime/native_calls.h"

bool qs_native_refuse(qs_host *host, const char *reason)
{
    host->refusal = reason;
    return false;
}

/* The runtime tries an added rule without knowing its guard. */
bool qs_native_expects(const qs_host *host)
{
    return QS_RT_CHECKED || host->attempt.rule < 0 || host->runtime->own->added >> host->attempt.rule & 1;
}

bool qs_native_models_program(const qs_host *host)
{
    return QS_RT_CHECKED || qs_rt_is_whole(host->runtime);
}

qs_ref qs_native_self(const qs_host *host)
{
    return qs_rt_process_ref(host);
}

qs_int qs_native_bound(const qs_host *host, int bound)
{
    if (bound < 0 || bound >= QS_RT_MOST_BOUNDS)
        qs_rt_blame(host, "asks for a bound that the protocol does not have");
    return host->runtime->bounds[bound];
}

bool qs_native_variant(const qs_host *host, int variant)
{
    return host->runtime->variant == variant;
}

void qs_native_send(qs_host *host, qs_ref to, const void *message)
{
    const qs_protocol *protocol = host->runtime->protocol;
    const qs_int kind = *(const qs_int *)message;
    if (kind < 0 || kind >= host->runtime->kind_count)
        qs_rt_blame(host, "sends a message of no kind that the protocol has");
    if (!qs_is_actor(to) && !(to == QS_SERVICE && protocol->service_name))
        qs_rt_blame(host, "sends %s to something that is no process", protocol->messages[kind].name);
    if (host->attempt.rule < 0)
        qs_rt_blame(host, "sends a message, and a run starts with none");
    if (!host->attempt.end) {
        host->collector->send_for_rule(host, to, message);
        return;
    }
    qs_push(host, &host->attempt.sent, to);
    qs_push(host, &host->attempt.sent, (uintptr_t)message);
}

qs_ref qs_native_spawn(qs_host *host)
{
    if (!host->actor_type || (host->made && !host->attempt.end) || host->attempt.child_state)
        qs_rt_blame(host, "spawns an actor that the program has not asked for");
    if (!host->attempt.end)
        return qs_spawn(host);
    const size_t size = host->runtime->protocol->actor.size;
    host->attempt.child_state = memset(qs_rt_scratch(host, size), 0, size);
    /* An attempt that was not enabled may have made it already. */
    return host->made ? qs_rt_created(host, qs_rt_actor_ref(host->made)) : qs_spawn(host);
}

void *qs_native_spawned_state(qs_host *host, qs_ref child)
{
    if (!host->actor_type || !host->made || child != qs_rt_actor_ref(host->made) ||
        (host->attempt.end && !host->attempt.child_state))
        qs_rt_blame(host, "asks for the state of an actor that it has not spawned");
    return host->attempt.end ? host->attempt.child_state : qs_rt_rule_state(host, host->made);
}

void qs_native_collect(qs_host *host, qs_ref actor)
{
    if (!qs_is_actor(actor))
        qs_rt_blame(host, "collects something that is no actor");
    qs_collect(host, actor);
}

qs_ref qs_native_new_object(qs_host *host)
{
    if (!QS_RT_SHARES_OBJECTS || !host->object_type)
        qs_rt_blame(
            host,
            "makes an object that the program has not asked for; only a change to orca-mac shares objects");
    return qs_new_object(host);
}

static qs_ref an_object(const qs_host *host, qs_ref object)
{
    if (!QS_RT_SHARES_OBJECTS || !qs_is_object(object))
        qs_rt_blame(host, "uses something as an object that is none");
    return object;
}

/* Only a checked run keeps links. */
static qs_ref a_linked_object(const qs_host *host, qs_ref object)
{
    if (!QS_RT_CHECKED)
        qs_rt_blame(host,
                    "reads or changes an object's links, which needs a checked run; use qs_push_references");
    return an_object(host, object);
}

/* The marks that it keeps for itself are used up, so the host has all the rest. */
static qs_marks marks_like(const qs_native_marks *marks)
{
    return (qs_marks){marks->are_read, QS_RT_FEW_MARKS};
}

bool qs_native_queue_looks_empty(const qs_host *host)
{
    return qs_queue_looks_empty(host);
}

void qs_native_give_way(qs_host *host)
{
    qs_give_way(host);
}

qs_ref qs_native_mint(qs_host *host, qs_int *serial)
{
    return qs_mint(host, serial);
}

qs_ref qs_native_owner(const qs_host *host, qs_ref address)
{
    return qs_owner(host, address);
}

bool qs_native_is_freed(const qs_host *host, qs_ref object)
{
    return qs_is_freed(host, an_object(host, object));
}

void qs_native_push_references(qs_host *host, qs_stack *stack, qs_ref object)
{
    qs_push_references(host, stack, an_object(host, object));
}

void qs_native_push_owned(qs_host *host, qs_stack *stack)
{
    qs_push_owned(host, stack);
}

void qs_native_free_object(qs_host *host, qs_ref object)
{
    qs_free_object(host, an_object(host, object));
}

bool qs_native_is_frozen(const qs_host *host, qs_ref object)
{
    return qs_is_frozen(host, an_object(host, object));
}

const qs_set *qs_native_references(const qs_host *host, qs_ref object)
{
    return qs_references(host, a_linked_object(host, object));
}

void qs_native_link(qs_host *host, qs_ref object, qs_ref address)
{
    qs_link(host, a_linked_object(host, object), address);
}

void qs_native_unlink(qs_host *host, qs_ref object, qs_ref address)
{
    qs_unlink(host, a_linked_object(host, object), address);
}

void qs_native_freeze(qs_host *host, qs_ref object)
{
    qs_freeze(host, an_object(host, object));
}

bool qs_native_unshared(qs_host *host, qs_ref object)
{
    return qs_unshared(host, object);
}

bool qs_native_mark(qs_host *host, qs_native_marks *marks, qs_ref address)
{
    qs_marks all = marks_like(marks);
    return qs_mark(host, &all, address);
}

bool qs_native_is_marked(const qs_host *host, const qs_native_marks *marks, qs_ref address)
{
    qs_marks all = marks_like(marks);
    return qs_is_marked(host, &all, address);
}

void qs_native_clear_marks(qs_host *host, qs_native_marks *marks)
{
    qs_marks all = marks_like(marks);
    qs_clear_marks(host, &all);
}

bool qs_native_has_unmarked(qs_host *host, const qs_native_marks *marks)
{
    qs_marks all = marks_like(marks);
    return qs_has_unmarked(host, &all);
}

void qs_native_free_unmarked(qs_host *host, const qs_native_marks *marks)
{
    qs_marks all = marks_like(marks);
    qs_free_unmarked(host, &all);
}

void qs_native_push_interior(qs_host *host, qs_stack *stack, qs_ref frozen)
{
    qs_push_interior(host, stack, an_object(host, frozen));
}

void qs_native_push_frontier(qs_host *host, qs_native_marks *marks, qs_stack *stack, qs_ref frozen)
{
    qs_marks all = marks_like(marks);
    qs_push_frontier(host, &all, stack, an_object(host, frozen));
}

bool qs_native_roots_reach(qs_host *host, const qs_set *roots, qs_ref address)
{
    return qs_roots_reach(host, roots, address);
}
