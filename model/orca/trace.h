/* Tracing the object graph. */
#ifndef QS_MODEL_ORCA_TRACE_H
#define QS_MODEL_ORCA_TRACE_H

#include "model/orca/state.h"

typedef enum orca_tracing {
    ORCA_REACH,           /* what the addresses lead to; actors are not entered */
    ORCA_TRACE,           /* that, and the owners of its objects */
    ORCA_SHALLOW,         /* as ORCA_TRACE, but frozen objects are not entered either */
    ORCA_AT_ROOT,         /* as ORCA_TRACE, but a frozen object stands for its interior (model/marks.h) */
    ORCA_AT_FOREIGN_ROOT, /* likewise, unless this actor owns it */
    ORCA_UNFROZEN,        /* as ORCA_REACH, but frozen objects are not entered */
} orca_tracing;

static inline bool orca_has_object(const qs_set *addresses)
{
    QS_MEMBERS(x, addresses)
        if (qs_is_object(x))
            return true;
    return false;
}

static inline bool orca_owns(const qs_host *host, qs_ref x)
{
    return qs_owner(host, x) == qs_self(host);
}

/* A trace in progress, which gives each address once. */
typedef struct orca_walk {
    orca_tracing how;
    qs_ref last_owner; /* neighbours mostly have the same one */
    qs_stack pending;
    qs_marks marks;
} orca_walk;

static inline __attribute__((always_inline)) orca_walk orca_walk_from(qs_host *host, const qs_set *from,
                                                                      orca_tracing how)
{
    orca_walk walk = {.how = how};
    QS_MEMBERS(x, from)
        qs_push(host, &walk.pending, x);
    return walk;
}

static inline __attribute__((always_inline)) void orca_enter(qs_host *host, orca_walk *walk, qs_ref object)
{
    const orca_tracing how = walk->how;
    const qs_ref owner = qs_owner(host, object);
    if (how != ORCA_REACH && how != ORCA_UNFROZEN && owner != walk->last_owner)
        qs_push(host, &walk->pending, walk->last_owner = owner);
    if (how == ORCA_REACH || how == ORCA_TRACE || (how == ORCA_AT_FOREIGN_ROOT && owner == qs_self(host)) ||
        !qs_is_frozen(host, object))
        qs_push_references(host, &walk->pending, object);
    else if (how == ORCA_AT_ROOT || how == ORCA_AT_FOREIGN_ROOT)
        qs_push_frontier(host, &walk->marks, &walk->pending, object);
}

/* QS_NONE at the end. */
static inline __attribute__((always_inline)) qs_ref orca_next(qs_host *host, orca_walk *walk)
{
    qs_ref x = qs_pop(&walk->pending);
    while (x != QS_NONE && !qs_mark(host, &walk->marks, x))
        x = qs_pop(&walk->pending);
    if (qs_is_object(x))
        orca_enter(host, walk, x);
    return x;
}

static inline void orca_end_walk(qs_host *host, orca_walk *walk)
{
    qs_stack_clear(host, &walk->pending);
    qs_clear_marks(host, &walk->marks);
}

static inline void orca_trace_into(qs_host *host, const qs_set *from, orca_tracing how, qs_set *found)
{
    orca_walk walk = orca_walk_from(host, from, how);
    for (qs_ref x; (x = orca_next(host, &walk)) != QS_NONE;)
        qs_add(host, found, x);
    orca_end_walk(host, &walk);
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
    return !qs_models_program(host) || x == qs_self(host) || qs_has(&a->roots, x) ||
           qs_roots_reach(host, &a->roots, x);
}

static inline bool orca_sees_all(qs_host *host, const orca_actor *a, const qs_set *addresses)
{
    QS_MEMBERS(x, addresses)
        if (!orca_sees(host, a, x))
            return false;
    return true;
}

#endif
