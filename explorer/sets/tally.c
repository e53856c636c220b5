#include "explorer/sets/tally.h"

typedef struct counted_node {
    qs_count128 ways_there;
    qs_mdd node;
} counted_node;

void qs_step_counter_free(qs_step_counter *counter, qs_budget *budget)
{
    qs_table_free(budget, &counter->places);
    qs_array_free(budget, &counter->nodes);
    qs_array_free(budget, &counter->states_with_local);
    qs_array_free(budget, &counter->edges);
}

static void add_ways(qs_step_counter *counter, qs_mdd node, qs_count128 ways)
{
    qs_thread *thread = counter->relation->forest->thread;
    const uint32_t place = qs_table_find(&counter->places, node, 0);
    if (place != QS_UNKNOWN) {
        QS_ITEM(&counter->nodes, counted_node, place).ways_there += ways;
        return;
    }
    qs_table_add(thread, &counter->places, node, 0, (uint32_t)counter->nodes.count);
    QS_ARRAY_ADD(thread, &counter->nodes, counted_node, ((counted_node){ways, node}));
}

/* The states that have an edge are the ways to its node, times the sequences below it. Nodes are listed level
 * by level, so each has all its ways before its turn comes. */
static void count_states_with_each_local(qs_step_counter *counter, qs_mdd top)
{
    qs_forest *forest = counter->relation->forest;
    qs_table_free(&forest->thread->space->budget, &counter->places);
    counter->nodes.count = 0;
    add_ways(counter, top, 1);
    for (size_t at = 0; at < counter->nodes.count; at++) {
        const counted_node next = QS_ITEM(&counter->nodes, counted_node, at);
        qs_spend(forest, qs_width(forest, next.node));
        QS_EACH_EDGE(edge, forest, next.node)
        {
            qs_count128 *states =
                QS_OF_LOCAL(counter->relation->locals, &counter->states_with_local, qs_count128, edge->value);
            if (!*states)
                QS_ARRAY_ADD(forest->thread, &counter->edges, qs_edge, *edge);
            *states += next.ways_there * qs_mdd_size(forest, edge->child);
            add_ways(counter, edge->child, next.ways_there);
        }
    }
}

static void count_steps_with_guard(qs_step_counter *counter, const qs_edge *context, qs_chain guard,
                                   qs_tally *tally)
{
    qs_relation *relation = counter->relation;
    for (; counter->edges.count; counter->edges.count--)
        QS_ITEM(&counter->states_with_local, qs_count128,
                QS_ITEM(&counter->edges, qs_edge, counter->edges.count - 1).value) = 0;
    count_states_with_each_local(counter, qs_follow_chain(relation, guard, context->child));
    for (size_t number = 0; number < counter->edges.count; number++) {
        const qs_edge *edge = &QS_ITEM(&counter->edges, qs_edge, number);
        const uint64_t states = qs_capped(QS_ITEM(&counter->states_with_local, qs_count128, edge->value));
        const qs_row row = qs_row_of(relation, context->value, edge);
        for (uint32_t at = row.first; at < row.end; at++) {
            const qs_transition step = qs_transition_at(relation, at);
            if (step.guard != guard)
                continue;
            tally->fired[step.rule] = qs_capped(tally->fired[step.rule] + states);
            tally->witnesses |= step.witnesses;
        }
    }
}

void qs_count_steps(qs_step_counter *counter, qs_mdd set, qs_tally *tally)
{
    qs_relation *relation = counter->relation;
    QS_EACH_EDGE(context, relation->forest, set)
    {
        if (qs_is_final_context(relation, context->value))
            continue;
        count_steps_with_guard(counter, context, 0, tally);
        const qs_mdd guards = qs_guards_in(relation, context->value);
        QS_EACH_EDGE(guard, relation->forest, guards)
        count_steps_with_guard(counter, context, guard->value, tally);
    }
}
