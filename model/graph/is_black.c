/* Is_Black, from Kafura's Figure 4, with a stack of its own in place of recursion. */
#include "model/graph/adjacency.h"

#include <stdlib.h>

typedef struct visit {
    uint32_t pass, next_edge;
} visit;

typedef struct search {
    const qs_indexed_graph *graph;
    uint8_t *colours;
    visit *visits;
    uint32_t *black, *path;
    uint32_t black_count;
} search;

static void blacken(search *state, uint32_t actor)
{
    if (state->colours[actor] != QS_BLACK)
        state->black[state->black_count++] = actor;
    state->colours[actor] = QS_BLACK;
}

/* Blackens the path, if it finds one, from this actor to a black one. */
static void depth_first(search *state, uint32_t start, uint32_t pass)
{
    const qs_adjacency *forward = &state->graph->forward;
    size_t depth = 0;
    for (uint32_t actor = start; state->colours[actor] != QS_BLACK;) {
        if (state->visits[actor].pass != pass) {
            state->visits[actor] = (visit){pass, forward->first[actor]};
            state->path[depth++] = actor;
        }
        while (depth &&
               state->visits[state->path[depth - 1]].next_edge == forward->first[state->path[depth - 1] + 1])
            depth--;
        if (!depth)
            return;
        actor = forward->neighbours[state->visits[state->path[depth - 1]].next_edge++];
    }
    while (depth)
        blacken(state, state->path[--depth]);
}

bool qs_mark_is_black(const qs_indexed_graph *graph, uint8_t *colours, qs_error *error)
{
    search state = {
        graph, NULL, calloc(graph->count + (size_t)1, sizeof(visit)), graph->work, graph->work + graph->count,
        0};
    state.colours = colours;
    if (!state.visits)
        return QS_FAIL_MEMORY(error);
    for (uint32_t a = 0; a < graph->count; a++)
        if (graph->activities[a] == QS_ROOT)
            blacken(&state, a);
    for (uint32_t pass = 1, examined = 0; examined < state.black_count; pass++) {
        for (; examined < state.black_count; examined++)
            QS_NEIGHBOURS(b, &graph->forward, state.black[examined])
        blacken(&state, b);
        for (uint32_t a = 0; a < graph->count; a++)
            if (graph->activities[a] == QS_ACTIVE)
                depth_first(&state, a, pass);
    }
    free(state.visits);
    return true;
}
