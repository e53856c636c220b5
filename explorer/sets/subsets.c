#include "explorer/sets/subsets.h"

void qs_subsets_free(qs_subsets *subsets, qs_budget *budget)
{
    qs_table_free(budget, &subsets->resting);
    qs_table_free(budget, &subsets->unscreened);
    qs_table_free(budget, &subsets->needs_numbers);
    qs_table_free(budget, &subsets->covered_nodes);
    qs_array_free(budget, &subsets->covered_locals);
}

static bool has_work(qs_relation *relation, qs_local context, const qs_edge *edge)
{
    const qs_row row = qs_row_of(relation, context, edge);
    for (uint32_t at = row.first; at < row.end; at++)
        if (qs_transition_at(relation, at).work == QS_DOES_WORK && !qs_transition_at(relation, at).guard)
            return true;
    return false;
}

static qs_mdd resting_below(qs_subsets *subsets, qs_local context, unsigned level, qs_mdd node)
{
    if (node <= QS_END)
        return node;
    qs_relation *relation = subsets->relation;
    qs_forest *forest = relation->forest;
    const qs_mdd known = qs_table_find(&subsets->resting, qs_pair(context, node), 0);
    if (known != QS_UNKNOWN)
        return known;
    const size_t first = forest->sorted.count;
    QS_EACH_EDGE(edge, forest, node)
    {
        relation->trail.at[level] = edge->value;
        if (level == 0 || !has_work(relation, context, edge))
            qs_add_edge(forest, edge->value,
                        resting_below(subsets, level ? context : edge->value, level + 1, edge->child));
    }
    return qs_table_add(forest->thread, &subsets->resting, qs_pair(context, node), 0,
                        qs_finish_node(forest, first));
}

qs_mdd qs_resting_states(qs_subsets *subsets, qs_mdd set)
{
    return resting_below(subsets, 0, 0, set);
}

static qs_needs with_needs_of(const qs_subsets *subsets, qs_needs needs, qs_local local, qs_local context)
{
    const qs_locals *locals = subsets->relation->locals;
    for (unsigned at = 0; at < QS_LEVEL_SLOTS; at++)
        needs = qs_needs_joined(needs, qs_needs_of(subsets->judge->needs, locals->thread,
                                                   qs_local_state_of(locals, local)->ids[at],
                                                   qs_local_state_of(locals, context)->ids[0]));
    qs_pool_reset(&locals->thread->pool);
    return needs;
}

static qs_mdd unscreened_below(qs_subsets *subsets, qs_local context, qs_needs above, qs_mdd node)
{
    if (above.wanted & above.lacking)
        return node;
    if (node <= QS_END)
        return QS_EMPTY_SET;
    qs_forest *forest = subsets->relation->forest;
    const uint64_t needs = qs_pair(above.wanted, above.lacking);
    uint32_t number = qs_table_find(&subsets->needs_numbers, needs, 0);
    if (number == QS_UNKNOWN)
        number = qs_table_add(forest->thread, &subsets->needs_numbers, needs, 0,
                              (uint32_t)subsets->needs_numbers.count);
    const qs_mdd known = qs_table_find(&subsets->unscreened, qs_pair(context, node), number);
    if (known != QS_UNKNOWN)
        return known;
    const size_t first = forest->sorted.count;
    qs_spend(forest, (uint64_t)QS_LEVEL_SLOTS * qs_width(forest, node));
    QS_EACH_EDGE(edge, forest, node)
    {
        const qs_local own = context ? context : edge->value;
        qs_add_edge(
            forest, edge->value,
            unscreened_below(subsets, own, with_needs_of(subsets, above, edge->value, own), edge->child));
    }
    return qs_table_add(forest->thread, &subsets->unscreened, qs_pair(context, node), number,
                        qs_finish_node(forest, first));
}

qs_mdd qs_unscreened_states(qs_subsets *subsets, qs_mdd set)
{
    return unscreened_below(subsets, 0, (qs_needs){0}, set);
}

static qs_mdd first_sequence(qs_forest *forest, qs_mdd node)
{
    if (node == QS_END)
        return node;
    const size_t first = forest->sorted.count;
    qs_add_edge(forest, forest->edges[node].value, first_sequence(forest, forest->edges[node].child));
    return qs_finish_node(forest, first);
}

qs_mdd qs_states_with_new_locals(qs_subsets *subsets, qs_mdd set)
{
    qs_forest *forest = subsets->relation->forest;
    if (set <= QS_END || qs_table_find(&subsets->covered_nodes, set, 0) != QS_UNKNOWN)
        return QS_EMPTY_SET;
    qs_table_add(forest->thread, &subsets->covered_nodes, set, 0, true);
    const size_t first = forest->sorted.count;
    QS_EACH_EDGE(edge, forest, set)
    {
        const qs_mdd below = qs_states_with_new_locals(subsets, edge->child);
        bool *is_covered =
            QS_OF_LOCAL(subsets->relation->locals, &subsets->covered_locals, bool, edge->value);
        const bool is_new = !*is_covered;
        *is_covered = true;
        qs_add_edge(forest, edge->value, below || !is_new ? below : first_sequence(forest, edge->child));
    }
    return qs_finish_node(forest, first);
}
