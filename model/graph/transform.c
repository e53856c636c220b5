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
