/* Tracing the object graph. */
#ifndef QS_MODEL_ORCA_TRACE_H
#define QS_MODEL_ORCA_TRACE_H

#include "model/orca/state.h"

typedef enum orca_tracing {
    ORCA_REACH,   /* what the addresses lead to; actors are not entered */
    ORCA_TRACE,   /* that, and the owners of its objects */
    ORCA_SHALLOW, /* as ORCA_TRACE, but frozen objects are not entered either */
} orca_tracing;

static inline bool orca_has_object(const qs_set *addresses)
{
    QS_MEMBERS(x, addresses)
        if (qs_is_object(x))
            return true;
    return false;
}

static inline void orca_trace_into(qs_host *host, const qs_set *from, orca_tracing how, qs_set *found)
{
    qs_stack pending = {0};
    QS_MEMBERS(x, from)
        qs_push(host, &pending, x);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;) {
        if (!qs_add(host, found, x) || !qs_is_object(x))
            continue;
        if (how != ORCA_REACH)
            qs_add(host, found, qs_owner(host, x));
        if (how != ORCA_SHALLOW || !qs_is_frozen(host, x))
            qs_push_references(host, &pending, x);
    }
    qs_stack_clear(host, &pending);
}

/* A set of actors is its own trace, and is returned as it is. Otherwise the result is `scratch`, which
 * starts empty and which the caller clears. */
static inline const qs_set *orca_trace(qs_host *host, const qs_set *from, orca_tracing how, qs_set *scratch)
{
    if (!orca_has_object(from))
        return from;
    orca_trace_into(host, from, how, scratch);
    return scratch;
}

/* Whether x is in seen(a). A host that keeps no roots takes the program's word. */
static inline bool orca_sees(qs_host *host, const orca_actor *a, qs_ref x)
{
    if (!qs_models_program(host) || x == qs_self(host) || qs_has(&a->roots, x))
        return true;
    qs_set scratch = {0};
    const bool seen = qs_has(orca_trace(host, &a->roots, ORCA_REACH, &scratch), x);
    qs_clear(host, &scratch);
    return seen;
}

static inline bool orca_sees_all(qs_host *host, const orca_actor *a, const qs_set *addresses)
{
    QS_MEMBERS(x, addresses)
        if (!orca_sees(host, a, x))
            return false;
    return true;
}

#endif
