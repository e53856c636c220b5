/* ORCA whose GC may run at any time, even if it changes nothing, and never frees an object. */
#include "model/orca/actor.h"
#include "properties/orca.h"
#include <quiesce.h>

static bool gc(qs_host *host, orca_actor *a)
{
    QS_EXPECT(host, a->status == ORCA_IDLE, "the actor is busy");
    QS_EFFECT(host);
    qs_set scratch = {0};
    orca_release(host, &a->rc, orca_trace(host, &a->roots, ORCA_TRACE, &scratch));
    qs_clear(host, &scratch);
    return true;
}
QS_ADAPT(gc, self);

QS_EXPORT_CHANGE(qs_orca, .name = "gc-any-time", .replace = QS_RULES({"GC", .fire = gc_step}));
