/* Nelson's colouring rules, from Kafura's Figure 2; and plain reachability. */
#include "model/graph/adjacency.h"

typedef struct colouring {
    uint8_t *colours;
    uint32_t *queue; /* actors that have darkened, which each does at most twice */
    size_t end;
} colouring;

static inline void darken(colouring *state, uint32_t actor, qs_colour colour)
{
    if (state->colours[actor] >= colour)
        return;
    state->colours[actor] = (uint8_t)colour;
    state->queue[state->end++] = actor;
}

void qs_mark_by_rules(const qs_indexed_graph *graph, uint8_t *colours)
{
    colouring state = {.queue = graph->work};
    state.colours = colours;
    for (uint32_t a = 0; a < graph->count; a++)
        if (graph->activities[a] == QS_ROOT)
            darken(&state, a, QS_BLACK);
    for (size_t next = 0; next < state.end; next++) {
        const uint32_t a = state.queue[next];
        if (next + QS_LOOK_AHEAD < state.end) {
            qs_prefetch_neighbours(&graph->forward, state.queue[next + QS_LOOK_AHEAD / 2],
                                   state.queue[next + QS_LOOK_AHEAD]);
            qs_prefetch_neighbours(&graph->inverse, state.queue[next + QS_LOOK_AHEAD / 2],
                                   state.queue[next + QS_LOOK_AHEAD]);
        }
        /* Rule 1. */
        if (colours[a] == QS_BLACK)
            QS_NEIGHBOURS(b, &graph->forward, a)
        darken(&state, b, QS_BLACK);
        /* Rules 2 and 3 if a is black, and 4 and 5 if it is gray. */
        QS_NEIGHBOURS(b, &graph->inverse, a)
        darken(&state, b, graph->activities[b] == QS_BLOCKED ? QS_GRAY : QS_BLACK);
    }
}

void qs_mark_reachable(const qs_indexed_graph *graph, qs_activity least_active, uint8_t *colours)
{
    colouring state = {.queue = graph->work};
    state.colours = colours;
    for (uint32_t a = 0; a < graph->count; a++)
        if (graph->activities[a] <= least_active)
            darken(&state, a, QS_BLACK);
    for (size_t next = 0; next < state.end; next++) {
        if (next + QS_LOOK_AHEAD < state.end)
            qs_prefetch_neighbours(&graph->forward, state.queue[next + QS_LOOK_AHEAD / 2],
                                   state.queue[next + QS_LOOK_AHEAD]);
        QS_NEIGHBOURS(b, &graph->forward, state.queue[next])
        darken(&state, b, QS_BLACK);
    }
}
