/* Vardhan and Agha: an actor a becomes two passive objects, α(a) and its mail queue μ(a), and is live exactly
 * if α(a) is reachable from a root's μ. As in their section 5, the transformed graph is never built. */
#include "model/graph/adjacency.h"

enum part { ALPHA, MU };

typedef struct marking {
    uint8_t *marks; /* a bit for each part */
    uint32_t *queue;
    size_t end;
} marking;

static inline void reach(marking *marker, uint32_t actor, enum part part)
{
    if (marker->marks[actor] >> part & 1)
        return;
    marker->marks[actor] |= (uint8_t)(1 << part);
    marker->queue[marker->end++] = 2 * actor + part;
}

void qs_mark_transformed(const qs_indexed_graph *graph, uint8_t *colours)
{
    marking marker = {colours, graph->work, 0};
    for (uint32_t a = 0; a < graph->count; a++)
        if (graph->activities[a] == QS_ROOT)
            reach(&marker, a, MU);
    for (size_t next = 0; next < marker.end; next++) {
        const uint32_t a = marker.queue[next] / 2;
        if (next + QS_LOOK_AHEAD < marker.end) {
            const uint32_t soon = marker.queue[next + QS_LOOK_AHEAD / 2],
                           later = marker.queue[next + QS_LOOK_AHEAD];
            const qs_adjacency *then = soon % 2 == ALPHA ? &graph->forward : &graph->inverse;
            __builtin_prefetch(&(later % 2 == ALPHA ? &graph->forward : &graph->inverse)->first[later / 2]);
            __builtin_prefetch(&then->neighbours[then->first[soon / 2]]);
        }
        if (marker.queue[next] % 2 == ALPHA) {
            QS_NEIGHBOURS(b, &graph->forward, a)
            {
                reach(&marker, b, ALPHA);
                reach(&marker, b, MU);
            }
            continue;
        }
        if (graph->activities[a] != QS_BLOCKED)
            reach(&marker, a, ALPHA);
        QS_NEIGHBOURS(b, &graph->inverse, a)
        reach(&marker, b, MU);
    }
    for (uint32_t a = 0; a < graph->count; a++)
        colours[a] = colours[a] >> ALPHA & 1 ? QS_BLACK : colours[a] ? QS_GRAY : QS_WHITE;
}
