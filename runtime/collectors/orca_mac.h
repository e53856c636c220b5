/* What orca-mac adds to mac-weighted's policy: the rules hear of objects. */
#ifndef QS_RUNTIME_COLLECTORS_ORCA_MAC_H
#define QS_RUNTIME_COLLECTORS_ORCA_MAC_H

#define QS_RT_SHARES_OBJECTS 1
#include "runtime/collectors/weighted.h"

static qs_rt_object *alloc(qs_host *host, const qs_rt_object_type *type, size_t bytes)
{
    host->object_type = type;
    host->object_bytes = bytes;
    must_step(host, WEIGHTED_ALLOC, NO_ARGS, NULL);
    return host->made;
}

/* Tracing enters frozen objects like any others, so only the guards care. */
static void freeze(qs_host *host, qs_rt_object *object)
{
    if (!QS_RT_CHECKED || object->is_frozen)
        return;
    qs_ref address = qs_rt_object_ref(object);
    qs_set objects = mirror_graph(host, &(qs_set){(unsigned char *)&address, 1, 0});
    qs_clear(host, &objects);
    must_step(host, WEIGHTED_FREEZE, (qs_rt_args){.x = address}, NULL);
}

#endif
