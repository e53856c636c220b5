/* Push-Pull, from Kafura's Figure 3, as a machine that can stop after any step. The paper leaves the Pusher's
 * order open. Here it goes up and down by turns, so that a chain that is listed in order takes few passes. */
#include "model/graph/adjacency.h"

#include <stdlib.h>
#include <string.h>

typedef enum role { FINDS_ROOTS, PULLS, PUSHES, DONE } role;

struct qs_push_pull {
    qs_indexed_graph graph; /* its `work` lists the black set */
    uint8_t *colours;
    role role;
    uint32_t black_count, examined;
    uint32_t position; /* in this pass over the actors */
    uint32_t edge;     /* how many of the current actor's have been looked at */
    bool goes_down, has_pushed;
};

qs_push_pull *qs_push_pull_start(const qs_actor_graph *graph, uint8_t *colours, qs_error *error)
{
    qs_push_pull *marker = calloc(1, sizeof *marker);
    if (marker ? qs_index_graph(graph, false, &marker->graph, error) : QS_FAIL_MEMORY(error)) {
        marker->colours = graph->actor_count ? memset(colours, QS_WHITE, graph->actor_count) : colours;
        return marker;
    }
    qs_push_pull_free(marker);
    return NULL;
}

void qs_push_pull_free(qs_push_pull *marker)
{
    if (marker)
        qs_indexed_graph_free(&marker->graph);
    free(marker);
}

static void blacken(qs_push_pull *marker, uint32_t actor)
{
    if (marker->colours[actor] != QS_BLACK)
        marker->graph.work[marker->black_count++] = actor;
    marker->colours[actor] = QS_BLACK;
}

static bool next_acquaintance(qs_push_pull *marker, uint32_t actor, uint32_t *acquaintance)
{
    const qs_adjacency *forward = &marker->graph.forward;
    if (forward->first[actor] + marker->edge == forward->first[actor + 1])
        return false;
    *acquaintance = forward->neighbours[forward->first[actor] + marker->edge++];
    return true;
}

static void find_root(qs_push_pull *marker)
{
    if (marker->position == marker->graph.count)
        marker->role = PULLS;
    else if (marker->graph.activities[marker->position++] == QS_ROOT)
        blacken(marker, marker->position - 1);
}

static void pull(qs_push_pull *marker)
{
    uint32_t acquaintance;
    if (marker->examined == marker->black_count) {
        marker->role = PUSHES;
        marker->position = 0;
        marker->has_pushed = false;
    } else if (next_acquaintance(marker, marker->graph.work[marker->examined], &acquaintance)) {
        blacken(marker, acquaintance);
    } else {
        marker->examined++;
        marker->edge = 0;
    }
}

static void push(qs_push_pull *marker)
{
    if (marker->position == marker->graph.count) {
        marker->role = marker->has_pushed ? PULLS : DONE;
        marker->goes_down = !marker->goes_down;
        return;
    }
    const uint32_t actor = marker->goes_down ? marker->graph.count - 1 - marker->position : marker->position;
    uint32_t acquaintance;
    if (marker->colours[actor] != QS_WHITE || !next_acquaintance(marker, actor, &acquaintance)) {
        marker->position++;
        marker->edge = 0;
    } else if (marker->colours[acquaintance] != QS_WHITE) {
        marker->has_pushed = true;
        if (marker->graph.activities[actor] == QS_BLOCKED)
            marker->colours[actor] = QS_GRAY;
        else
            blacken(marker, actor);
    }
}

bool qs_push_pull_advance(qs_push_pull *marker, uint64_t steps)
{
    for (; steps > 0 && marker->role != DONE; steps--) {
        if (marker->role == PUSHES)
            push(marker);
        else if (marker->role == PULLS)
            pull(marker);
        else
            find_root(marker);
    }
    return marker->role == DONE;
}
