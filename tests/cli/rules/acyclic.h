/* A property of MAC that reads the heaps. It fails in 4 steps. */
#ifndef QS_TESTS_CLI_RULES_ACYCLIC_H
#define QS_TESTS_CLI_RULES_ACYCLIC_H

#include <quiesce.h>

#include "model/mac/state.h"

#define ACYCLIC "acyclic", "no two heaps refer to each other", acyclic

static inline bool acyclic(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world)
        QS_MEMBERS(b, &((const mac_actor *)qs_state_of(world, a))->heap)
            if (qs_has(&((const mac_actor *)qs_state_of(world, b))->heap, a))
                return qs_refute(host, "%s and %s store each other", qs_name(host, a), qs_name(host, b));
    return true;
}

#endif
