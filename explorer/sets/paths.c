#include "explorer/sets/paths.h"
#include "explorer/expand/realise.h"

#include <string.h>

void qs_way_back_free(qs_way_back *way, qs_budget *budget)
{
    qs_array_free(budget, &way->states);
    qs_world_free(way->world);
}

static qs_forest *forest_of(const qs_way_back *way)
{
    return way->stepping->images->relation->forest;
}

static void add_state(qs_way_back *way, const qs_sequence *state)
{
    QS_ARRAY_ADD(forest_of(way)->thread, &way->states, qs_sequence, *state);
}

void qs_begin_way_back(qs_way_back *way, const qs_sequence *end)
{
    way->states.count = way->loop_steps = 0;
    add_state(way, end);
}

static bool step_back(qs_way_back *way, qs_mdd within, qs_step_kind kind)
{
    const qs_sequence state = qs_earliest_state(way);
    qs_sequence before;
    const bool is_found = qs_predecessor_in(way->stepping, within, &state, kind, &before);
    if (is_found)
        add_state(way, &before);
    return is_found;
}

static qs_mdd without_earliest(const qs_way_back *way, qs_mdd set)
{
    const qs_sequence state = qs_earliest_state(way);
    return qs_difference(
        forest_of(way), set,
        qs_singleton(forest_of(way), state.at, way->stepping->images->relation->locals->level_count));
}

/* If the earliest state was met before, this drops all that comes after the cycle. */
static bool has_closed_cycle(qs_way_back *way)
{
    qs_sequence *states = way->states.items;
    const size_t last = way->states.count - 1;
    for (size_t at = 0; at < last; at++) {
        if (memcmp(&states[at], &states[last], sizeof *states) != 0)
            continue;
        way->loop_steps = last - at;
        way->states.count = way->loop_steps + 1;
        memmove(states, states + at, way->states.count * sizeof *states);
        return true;
    }
    return false;
}

/* What is left, once states that no housekeeping leads to are removed again and again, comes after a cycle.
 * Only a state that a step seemed to change, and did not, can be left without a predecessor. */
bool qs_begin_with_cycle(qs_way_back *way, qs_mdd set)
{
    for (;; set = without_earliest(way, set)) {
        for (qs_mdd before = QS_EMPTY_SET; set != before;) {
            before = set;
            set =
                qs_intersection(forest_of(way), set, qs_successors_of_set(way->stepping, set, QS_WORK_STEPS));
        }
        if (!set)
            return false;
        qs_sequence state = {{0}};
        qs_first_member(forest_of(way), set, state.at);
        qs_begin_way_back(way, &state);
        while (step_back(way, set, QS_WORK_STEPS))
            if (has_closed_cycle(way))
                return true;
    }
}

static size_t layer_of_earliest(const qs_way_back *way, const qs_buffer *layers)
{
    const qs_sequence state = qs_earliest_state(way);
    size_t depth = 0;
    while (depth < layers->count && !qs_mdd_has(forest_of(way), QS_ITEM(layers, qs_mdd, depth), state.at))
        depth++;
    return depth;
}

bool qs_go_back(qs_way_back *way, const qs_buffer *layers, qs_mdd reached)
{
    const size_t given = way->states.count;
    while (layer_of_earliest(way, layers) == layers->count) {
        reached = without_earliest(way, reached);
        if (step_back(way, QS_ITEM(layers, qs_mdd, layers->count - 1), QS_ALL_STEPS) ||
            step_back(way, reached, QS_ALL_STEPS))
            continue;
        if (way->states.count == given)
            return false;
        way->states.count--;
    }
    for (size_t depth = layer_of_earliest(way, layers); depth > 0; depth--)
        if (!step_back(way, QS_ITEM(layers, qs_mdd, depth - 1), QS_ALL_STEPS))
            return false;
    return true;
}

static qs_key key_at(const qs_way_back *way, size_t at)
{
    return qs_key_of_sequence(way->stepping, &QS_ITEM(&way->states, qs_sequence, at));
}

void qs_realise_way(qs_way_back *way, const qs_world *from, qs_finding *finding)
{
    qs_expander *expander = way->stepping->expander;
    size_t left = way->states.count - 1;
    way->world = qs_realise_first_state(expander, from, key_at(way, left), &finding->path);
    for (; left > 0; left--) {
        if (left == way->loop_steps)
            finding->loop = finding->path.count;
        qs_realise_step(expander, &way->world, key_at(way, left), key_at(way, left - 1),
                        left <= way->loop_steps, NULL, &finding->path);
    }
}
