/* What orca-mac adds to mac-weighted's policy: the rules hear of objects. */
#ifndef QS_RUNTIME_COLLECTORS_ORCA_MAC_H
#define QS_RUNTIME_COLLECTORS_ORCA_MAC_H

#define QS_RT_SHARES_OBJECTS 1
#include "runtime/collectors/weighted.h"

static void *alloc(qs_host *host, const qs_rt_object_type *type, size_t bytes)
{
    host->object_type = type;
    host->object_bytes = bytes;
    host->made = NULL;
    must_step(host, WEIGHTED_ALLOC, NO_ARGS, NULL);
    if (QS_RT_UNLIKELY(!host->made))
        qs_rt_blame(host, "makes no object, though the program has asked for one");
    if (QS_RT_CHECKED)
        qs_rt_gain_reach(host, qs_rt_object_ref(host->made));
    return host->made;
}

static void freeze(qs_host *host, void *object)
{
    const qs_ref address = qs_rt_object_ref(object);
    if (qs_is_frozen(host, address))
        return;
    if (QS_RT_CHECKED) {
        const qs_set start = qs_rt_borrowed_set(&address, 1);
        qs_set objects = mirror_graph(host, &start, FROZEN_SAMPLE);
        qs_clear(host, &objects);
    }
    must_step(host, WEIGHTED_FREEZE, (qs_rt_args){.x = address}, NULL);
    qs_rt_publish_frozen(host);
}

#endif
