/* The rules that stand for a program's plain loads and stores. */
#ifndef QS_MODEL_ORCA_PROGRAM_H
#define QS_MODEL_ORCA_PROGRAM_H

#include "model/orca/trace.h"

/* Stands for Pony's race-free type system. A guard asks this last, because it looks at the whole world. */
static inline bool orca_is_writable(qs_host *host, qs_ref object, bool is_racy)
{
    return !qs_is_freed(host, object) && !qs_is_frozen(host, object) &&
           (is_racy || qs_unshared(host, object));
}

static inline bool orca_sees_object(qs_host *host, const orca_actor *a, qs_ref object)
{
    return qs_is_object(object) && orca_sees(host, a, object);
}

static inline bool orca_load(qs_host *host, orca_actor *a, qs_ref x)
{
    QS_EXPECT(host, a->status == ORCA_BUSY, "the actor is idle");
    QS_EXPECT(host, x != qs_self(host) && !qs_has(&a->roots, x),
              "the address is the actor, or a root already");
    QS_EXPECT(host, orca_sees(host, a, x), "the actor does not see the address");
    QS_EFFECT(host);
    qs_add(host, &a->roots, x);
    return true;
}

static inline bool orca_drop(qs_host *host, orca_actor *a, qs_ref x)
{
    QS_EXPECT(host, a->status == ORCA_BUSY, "the actor is idle");
    QS_EXPECT(host, qs_has(&a->roots, x), "the address is not a root");
    QS_EFFECT(host);
    qs_remove(host, &a->roots, x);
    return true;
}

static inline bool orca_link(qs_host *host, const orca_actor *a, qs_ref object, qs_ref x, bool is_racy)
{
    QS_EXPECT(host, a->status == ORCA_BUSY, "the actor is idle");
    QS_EXPECT(host, orca_sees_object(host, a, object), "the actor sees no such object");
    QS_EXPECT(host, orca_sees(host, a, x), "the actor does not see the address");
    QS_EXPECT(host, !qs_has(qs_references(host, object), x), "the object already holds the address");
    QS_EXPECT(host, (qs_int)qs_size(qs_references(host, object)) < qs_bound(host, ORCA_FIELDS),
              "the object's --fields are full");
    QS_EXPECT(host, orca_is_writable(host, object, is_racy), "the object is shared, frozen or freed");
    QS_EFFECT(host);
    qs_link(host, object, x);
    return true;
}

static inline bool orca_unlink(qs_host *host, const orca_actor *a, qs_ref object, qs_ref x, bool is_racy)
{
    QS_EXPECT(host, a->status == ORCA_BUSY, "the actor is idle");
    QS_EXPECT(host, orca_sees_object(host, a, object), "the actor sees no such object");
    QS_EXPECT(host, qs_has(qs_references(host, object), x), "the object does not hold the address");
    QS_EXPECT(host, orca_is_writable(host, object, is_racy), "the object is shared, frozen or freed");
    QS_EFFECT(host);
    qs_unlink(host, object, x);
    return true;
}

#endif
