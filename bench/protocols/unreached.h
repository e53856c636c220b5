/* Reachability for both CRGC plug-ins. It uses only what interface 1 has. */
#ifndef QS_BENCH_PROTOCOLS_UNREACHED_H
#define QS_BENCH_PROTOCOLS_UNREACHED_H

#include <quiesce.h>

enum { MOST = 12 }; /* actors in a check */

/* The actors that no actor in `awake` leads to. Bit b of edges[a] says that a leads to b. */
static inline qs_set unreached(qs_host *host, const qs_world *world, unsigned awake, const unsigned *edges)
{
    for (unsigned before = 0; before != awake;) {
        before = awake;
        QS_ACTORS(a, world)
            if (awake >> qs_index(a) & 1)
                awake |= edges[qs_index(a)];
    }
    qs_set rest = {0};
    QS_ACTORS(a, world)
        if (!(awake >> qs_index(a) & 1))
            qs_add(host, &rest, a);
    return rest;
}

#endif
