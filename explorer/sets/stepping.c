#include "explorer/sets/stepping.h"

#include <stdlib.h>

enum { MOST_WAITING = 1 << 18, STATE_WORK = 200 };

void qs_stepping_free(qs_stepping *stepping, qs_budget *budget)
{
    qs_array_free(budget, &stepping->sequences);
}

qs_key qs_key_of_sequence(const qs_stepping *stepping, const qs_sequence *state)
{
    const qs_vector vector = qs_vector_of(stepping->images->relation->locals, state);
    return qs_pack_key(&stepping->expander->thread, &vector);
}

qs_sequence qs_sequence_of_key(const qs_stepping *stepping, qs_key key)
{
    qs_vector vector = {{0}};
    qs_unpack_key(&stepping->expander->thread, key, &vector);
    return qs_sequence_of(stepping->images->relation->locals, &vector);
}

static int compare_sequences(const void *left, const void *right)
{
    const qs_local *a = ((const qs_sequence *)left)->at, *b = ((const qs_sequence *)right)->at;
    for (unsigned level = 0; level < QS_MOST_LEVELS; level++)
        if (a[level] != b[level])
            return a[level] < b[level] ? -1 : 1;
    return 0;
}

/* The sequences are sorted, and agree above the level. */
static qs_mdd diagram_of(qs_relation *relation, unsigned level, const qs_sequence *next,
                         const qs_sequence *end)
{
    if (level == relation->locals->level_count)
        return QS_END;
    const size_t first = relation->forest->sorted.count;
    while (next < end) {
        const qs_sequence *start = next;
        while (next < end && next->at[level] == start->at[level])
            next++;
        qs_add_edge(relation->forest, start->at[level], diagram_of(relation, level + 1, start, next));
    }
    return qs_finish_node(relation->forest, first);
}

qs_mdd qs_take_successors(qs_stepping *stepping)
{
    qs_buffer *keys = &stepping->expander->out.successors;
    const size_t count = keys->count;
    qs_sequence *states =
        qs_array_room(&stepping->expander->thread, &stepping->sequences, sizeof *states, count);
    keys->count = 0;
    for (size_t at = 0; at < count; at++)
        states[at] = qs_sequence_of_key(stepping, QS_ITEM(keys, qs_key, at));
    qsort(states, count, sizeof *states, compare_sequences);
    return diagram_of(stepping->images->relation, 0, states, states + count);
}

typedef struct sweep {
    qs_stepping *stepping;
    bool is_first_time;
    qs_step_kind kind;
    qs_key wanted; /* if it is not 0, the sweep ends at a predecessor of this state */
    qs_sequence state;
    qs_mdd successors;
} sweep;

static void keep_successors(sweep *job)
{
    job->successors =
        qs_union(job->stepping->images->relation->forest, job->successors, qs_take_successors(job->stepping));
}

static bool expand_state(sweep *job)
{
    qs_expander *expander = job->stepping->expander;
    qs_buffer *successors = &expander->out.successors;
    const qs_key key = qs_key_of_sequence(job->stepping, &job->state);
    qs_spend(job->stepping->images->relation->forest, STATE_WORK);
    if (job->is_first_time)
        qs_expand(expander, &key, 1);
    else
        qs_expand_again(expander, key, job->kind == QS_WORK_STEPS ? QS_HOUSEKEEPING_STEPS : QS_EVERY_STEP);
    bool is_found = false;
    for (; job->wanted && successors->count; successors->count--)
        is_found |= key != job->wanted && QS_ITEM(successors, qs_key, successors->count - 1) == job->wanted;
    if (successors->count >= MOST_WAITING)
        keep_successors(job);
    return !is_found && !(job->is_first_time && expander->out.violations.count);
}

/* False if it ended early. */
static bool sweep_below(sweep *job, unsigned level, qs_mdd node)
{
    if (node == QS_END)
        return expand_state(job);
    QS_EACH_EDGE(edge, job->stepping->images->relation->forest, node)
    {
        job->state.at[level] = edge->value;
        if (!sweep_below(job, level + 1, edge->child))
            return false;
    }
    return true;
}

static qs_mdd successors_by_sweep(sweep job, qs_mdd set)
{
    job.stepping->expander->out.successors.count = 0;
    sweep_below(&job, 0, set);
    keep_successors(&job);
    return job.successors;
}

qs_mdd qs_expand_each_state(qs_stepping *stepping, qs_mdd set)
{
    return successors_by_sweep((sweep){stepping, true}, set);
}

qs_mdd qs_successors_of_set(qs_stepping *stepping, qs_mdd set, qs_step_kind kind)
{
    return stepping->goes_state_by_state ? successors_by_sweep((sweep){stepping, false, kind}, set)
                                         : qs_image(stepping->images, set, kind);
}

bool qs_predecessor_in(qs_stepping *stepping, qs_mdd within, const qs_sequence *state, qs_step_kind kind,
                       qs_sequence *found)
{
    if (!stepping->goes_state_by_state)
        return qs_find_predecessor(stepping->images->relation, within, state, kind, found);
    sweep job = {stepping, false, kind, qs_key_of_sequence(stepping, state)};
    stepping->expander->out.successors.count = 0;
    const bool is_found = !sweep_below(&job, 0, within);
    *found = job.state;
    return is_found;
}
