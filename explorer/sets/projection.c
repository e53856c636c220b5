#include "explorer/sets/projection.h"

void qs_projection_free(qs_projection *projection, qs_budget *budget)
{
    qs_array_free(budget, &projection->shown);
    qs_array_free(budget, &projection->ranks);
    qs_array_free(budget, &projection->wanted);
    qs_table_free(budget, &projection->projected);
    qs_table_free(budget, &projection->selected);
    qs_table_free(budget, &projection->first_ranks);
}

static qs_local show(qs_projection *projection, qs_local local)
{
    qs_locals *locals = projection->locals;
    const qs_local known = *QS_OF_LOCAL(locals, &projection->shown, qs_local, local);
    if (known)
        return known;
    const qs_local_state state = *qs_local_state_of(locals, local);
    const qs_level *level = &locals->levels[state.level];
    qs_vector vector;
    for (unsigned at = 0; at < level->slot_count; at++)
        vector.at[level->slots[at]] =
            qs_as_shown(projection->views, locals->thread, state.ids[at], projection->view);
    qs_pool_reset(&locals->thread->pool);
    return QS_ITEM(&projection->shown, qs_local, local) = qs_local_in(locals, state.level, &vector);
}

qs_mdd qs_project(qs_projection *projection, qs_mdd set)
{
    if (set <= QS_END)
        return set;
    qs_forest *forest = projection->forest;
    const qs_mdd known = qs_table_find(&projection->projected, set, 0);
    if (known != QS_UNKNOWN)
        return known;
    const size_t first = forest->loose.count;
    QS_EACH_EDGE(edge, forest, set)
    {
        const qs_local shown = show(projection, edge->value);
        qs_add_loose_edge(forest, 0, shown, qs_project(projection, edge->child));
    }
    return qs_table_add(forest->thread, &projection->projected, set, 0, qs_finish_loose_node(forest, first));
}

/* Each edge of the set takes what it can of the classes that the earlier edges have left. */
static qs_mdd select_states(qs_projection *projection, qs_mdd set, qs_mdd classes, bool are_last)
{
    if (classes <= QS_END)
        return classes;
    qs_forest *forest = projection->forest;
    const qs_mdd known = qs_table_find(&projection->selected, qs_pair(set, classes), are_last);
    if (known != QS_UNKNOWN)
        return known;
    const size_t first = forest->loose.count, first_wanted = projection->wanted.count,
                 width = qs_width(forest, set);
    QS_EACH_EDGE(edge, forest, classes)
    QS_ARRAY_ADD(forest->thread, &projection->wanted, qs_mdd, edge->child);
    qs_spend(forest, width);
    for (size_t at = 0, unfinished = qs_width(forest, classes); at < width && unfinished; at++) {
        const qs_edge *edge = forest->edges + set + (are_last ? width - 1 - at : at);
        const qs_edge *shown = qs_edge_for(forest, classes, qs_shown_local(projection, edge->value));
        const size_t place = shown ? first_wanted + (size_t)(shown - forest->edges) - classes : 0;
        const qs_mdd wanted = shown ? QS_ITEM(&projection->wanted, qs_mdd, place) : QS_EMPTY_SET;
        const qs_mdd taken =
            wanted ? qs_intersection(forest, wanted, qs_project(projection, edge->child)) : QS_EMPTY_SET;
        if (!taken)
            continue;
        QS_ITEM(&projection->wanted, qs_mdd, place) = qs_difference(forest, wanted, taken);
        unfinished -= taken == wanted;
        qs_add_loose_edge(forest, 0, edge->value, select_states(projection, edge->child, taken, are_last));
    }
    projection->wanted.count = first_wanted;
    return qs_table_add(forest->thread, &projection->selected, qs_pair(set, classes), are_last,
                        qs_finish_loose_node(forest, first));
}

qs_mdd qs_representatives(qs_projection *projection, qs_mdd set, qs_mdd classes, bool are_last)
{
    projection->wanted.count = 0;
    return select_states(projection, set, classes, are_last);
}

/* Where each edge has one sequence, an edge's place is its rank, and nothing need be stored. */
static bool is_flat(const qs_forest *forest, qs_mdd node)
{
    return qs_known_size(forest, node) == qs_width(forest, node);
}

void qs_rank_classes(qs_projection *projection, qs_mdd classes)
{
    qs_forest *forest = projection->forest;
    if (qs_mdd_size(forest, classes) <= 1 || is_flat(forest, classes) ||
        qs_table_find(&projection->first_ranks, classes, 0) != QS_UNKNOWN)
        return;
    QS_EACH_EDGE(edge, forest, classes)
    qs_rank_classes(projection, edge->child);
    const size_t first = projection->ranks.count;
    uint64_t rank = 0;
    QS_EACH_EDGE(edge, forest, classes)
    {
        QS_ARRAY_ADD(forest->thread, &projection->ranks, uint64_t, rank);
        rank += (uint64_t)qs_known_size(forest, edge->child);
    }
    qs_table_add(forest->thread, &projection->first_ranks, classes, 0, (uint32_t)first);
}

uint64_t qs_rank_of_class(const qs_projection *projection, qs_mdd classes, const qs_sequence *state)
{
    const qs_forest *forest = projection->forest;
    uint64_t rank = 0;
    for (const qs_local *local = state->at; classes > QS_END; local++) {
        const qs_edge *edge = qs_edge_for(forest, classes, qs_shown_local(projection, *local));
        const size_t place = (size_t)(edge - forest->edges) - classes;
        if (is_flat(forest, classes))
            return rank + place;
        rank += QS_ITEM(&projection->ranks, uint64_t,
                        qs_table_find(&projection->first_ranks, classes, 0) + place);
        classes = edge->child;
    }
    return rank;
}

static qs_mdd label_from(qs_forest *forest, qs_mdd classes, const uint32_t **next_label)
{
    if (classes == QS_END)
        return *(*next_label)++;
    const size_t first = forest->sorted.count;
    QS_EACH_EDGE(edge, forest, classes)
    qs_add_edge(forest, edge->value, label_from(forest, edge->child, next_label));
    return qs_finish_node(forest, first);
}

qs_mdd qs_label_classes(qs_projection *projection, qs_mdd classes, const uint32_t *labels_by_rank)
{
    return label_from(projection->forest, classes, &labels_by_rank);
}

uint32_t qs_label_of(const qs_projection *projection, qs_mdd labelled, const qs_sequence *state)
{
    for (unsigned level = 0; level < projection->locals->level_count; level++)
        labelled = qs_subdiagram(projection->forest, labelled, qs_shown_local(projection, state->at[level]));
    return labelled;
}
