#include "explorer/sets/saturation.h"

typedef struct growing_edge {
    qs_mdd child;
    bool is_queued;
} growing_edge;

typedef struct context_states {
    qs_mdd reached; /* is saturated, and its steps to other contexts have been taken */
    qs_mdd arrived;
} context_states;

void qs_saturation_free(qs_saturation *saturation, qs_budget *budget)
{
    qs_table_free(budget, &saturation->results);
    qs_array_free(budget, &saturation->contexts);
    qs_array_free(budget, &saturation->growing);
    for (unsigned level = 0; level < QS_MOST_LEVELS; level++) {
        qs_array_free(budget, &saturation->values[level]);
        qs_array_free(budget, &saturation->queues[level]);
    }
}

/* The least item comes out first. Its low half is a local state. */
static void enqueue(qs_thread *thread, qs_buffer *queue, uint64_t item)
{
    qs_array_room(thread, queue, sizeof item, 1);
    uint64_t *heap = queue->items;
    size_t at = queue->count++;
    for (; at > 0 && heap[(at - 1) / 2] > item; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = item;
}

static void dequeue(qs_buffer *queue)
{
    uint64_t *heap = queue->items;
    const uint64_t moved = heap[--queue->count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < queue->count; at = child) {
        child += child + 1 < queue->count && heap[child + 1] < heap[child];
        if (heap[child] >= moved)
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

static qs_local first_in(const qs_buffer *queue)
{
    return (qs_local)QS_ITEM(queue, uint64_t, 0);
}

static inline growing_edge *edge_of(qs_saturation *all, qs_local local)
{
    return QS_OF_LOCAL(all->images->relation->locals, &all->growing, growing_edge, local);
}

static qs_mdd saturate(qs_saturation *all, qs_local context, unsigned level, qs_mdd node);

/* Local states that were met early tend to lead to later ones, so their steps are taken first. */
static inline void grow(qs_saturation *all, unsigned level, qs_local local, qs_mdd saturated)
{
    qs_forest *forest = all->images->relation->forest;
    const growing_edge before = *edge_of(all, local);
    const qs_mdd after = qs_union(forest, before.child, saturated);
    if (after == before.child)
        return;
    if (!before.child)
        QS_ARRAY_ADD(forest->thread, &all->values[level], qs_local, local);
    *edge_of(all, local) = (growing_edge){after, true};
    if (!before.is_queued)
        enqueue(forest->thread, &all->queues[level], local);
}

static inline void saturate_and_grow(qs_saturation *all, qs_local context, unsigned level, qs_local local,
                                     qs_mdd child)
{
    all->images->relation->trail.at[level] = local;
    grow(all, level, local, saturate(all, context, level + 1, child));
}

static void take_steps(qs_saturation *all, qs_local context, unsigned level, qs_edge edge)
{
    qs_relation *relation = all->images->relation;
    const qs_row row = qs_row_of(relation, context, &edge);
    qs_spend(relation->forest, 2 + row.end - row.first);
    for (uint32_t at = row.first; at < row.end; at++) {
        const qs_transition step = qs_transition_at(relation, at);
        if (step.up || step.guard)
            continue;
        if (step.down)
            saturate_and_grow(all, context, level, step.to, qs_follow_chain(relation, step.down, edge.child));
        else
            grow(all, level, step.to, edge.child);
    }
    const qs_mdd below =
        qs_steps_below(all->images, &(qs_scope){context, 0, QS_UPWARD_STEPS}, level + 1, edge.child);
    QS_EACH_EDGE(step, relation->forest, below)
    {
        const qs_chain_link link = qs_link_of(relation, step->value);
        if (link.level == level && !link.next)
            saturate_and_grow(all, context, level, qs_follow_link(relation, link, edge.value), step->child);
    }
}

static void clear_level(qs_saturation *all, unsigned level)
{
    for (size_t at = 0; at < all->values[level].count; at++)
        *edge_of(all, QS_ITEM(&all->values[level], qs_local, at)) = (growing_edge){0};
    all->values[level].count = all->queues[level].count = 0;
}

/* It calls itself only for the level below, so each level has one growing node at a time. */
static qs_mdd saturate(qs_saturation *all, qs_local context, unsigned level, qs_mdd node)
{
    if (node == QS_END)
        return node;
    const qs_mdd known = qs_table_find(&all->results, qs_pair(context, node), 0);
    if (known != QS_UNKNOWN)
        return known;
    qs_forest *forest = all->images->relation->forest;
    QS_EACH_EDGE(edge, forest, node)
    saturate_and_grow(all, context, level, edge->value, edge->child);
    for (qs_buffer *queue = &all->queues[level]; queue->count;) {
        const qs_local local = first_in(queue);
        dequeue(queue);
        edge_of(all, local)->is_queued = false;
        take_steps(all, context, level, (qs_edge){local, edge_of(all, local)->child});
    }
    const size_t first = forest->loose.count;
    for (size_t at = 0; at < all->values[level].count; at++) {
        const qs_local local = QS_ITEM(&all->values[level], qs_local, at);
        qs_add_loose_edge(forest, 0, local, edge_of(all, local)->child);
    }
    const qs_mdd saturated = qs_finish_loose_node(forest, first);
    clear_level(all, level);
    qs_table_add(forest->thread, &all->results, qs_pair(context, saturated), 0, saturated);
    return qs_table_add(forest->thread, &all->results, qs_pair(context, node), 0, saturated);
}

static context_states *states_in(qs_saturation *all, qs_local context)
{
    return QS_OF_LOCAL(all->images->relation->locals, &all->contexts, context_states, context);
}

/* No step gives a budget back, so taking contexts by what they have spent seldom takes one twice. */
static uint64_t turn_of(const qs_relation *relation, qs_local context)
{
    qs_thread *thread = relation->forest->thread;
    const qs_commons commons =
        qs_unpack_commons(thread, qs_local_state_of(relation->locals, context)->ids[0]);
    uint32_t spent = (uint32_t)commons.lost + commons.crashed;
    for (int bound = 0; bound < QS_MAX_BOUNDS; bound++)
        spent += (uint32_t)commons.spent[bound];
    qs_pool_reset(&thread->pool);
    return qs_pair(spent, context);
}

static void arrive(qs_saturation *all, qs_mdd set)
{
    qs_relation *relation = all->images->relation;
    QS_EACH_EDGE(edge, relation->forest, set)
    {
        const context_states before = *states_in(all, edge->value);
        if (qs_union(relation->forest, before.reached, edge->child) == before.reached)
            continue;
        const qs_mdd arrived = qs_union(relation->forest, before.arrived, edge->child);
        if (!before.arrived)
            enqueue(relation->forest->thread, &all->queues[0], turn_of(relation, edge->value));
        if (!before.arrived && !before.reached)
            QS_ARRAY_ADD(relation->forest->thread, &all->values[0], qs_local, edge->value);
        states_in(all, edge->value)->arrived = arrived;
    }
}

/* Returns the states that the steps lead to. Nothing is recorded until all is known, so that giving up on the
 * way loses nothing. */
static qs_mdd close_context(qs_saturation *all, qs_local context)
{
    qs_forest *forest = all->images->relation->forest;
    const context_states before = *states_in(all, context);
    const bool is_final = qs_is_final_context(all->images->relation, context);
    const qs_mdd saturated = is_final ? before.arrived : saturate(all, context, 1, before.arrived);
    const size_t first = forest->loose.count;
    if (!is_final)
        qs_add_image_in(all->images, context, saturated, QS_UPWARD_STEPS, QS_ALL_STEPS);
    const qs_mdd next = qs_finish_loose_node(forest, first),
                 reached = qs_union(forest, before.reached, saturated);
    *states_in(all, context) = (context_states){reached};
    return next;
}

qs_mdd qs_saturate(qs_saturation *all, qs_mdd first_states)
{
    qs_forest *forest = all->images->relation->forest;
    for (unsigned level = 1; level < QS_MOST_LEVELS; level++)
        clear_level(all, level);
    if (!all->arriving)
        all->arriving = first_states;
    for (arrive(all, all->arriving); all->queues[0].count; arrive(all, all->arriving)) {
        all->arriving = close_context(all, first_in(&all->queues[0]));
        dequeue(&all->queues[0]);
    }
    const size_t first = forest->loose.count;
    for (size_t at = 0; at < all->values[0].count; at++) {
        const qs_local context = QS_ITEM(&all->values[0], qs_local, at);
        qs_add_loose_edge(forest, 0, context, states_in(all, context)->reached);
    }
    return qs_finish_loose_node(forest, first);
}

qs_count128 qs_states_found(const qs_saturation *all)
{
    qs_forest *forest = all->images->relation->forest;
    qs_count128 closed = 0, growing = 0;
    for (size_t at = 0; at < all->values[0].count; at++)
        closed += qs_mdd_size(
            forest, QS_ITEM(&all->contexts, context_states, QS_ITEM(&all->values[0], qs_local, at)).reached);
    for (size_t at = 0; at < all->values[1].count; at++)
        growing += qs_mdd_size(
            forest, QS_ITEM(&all->growing, growing_edge, QS_ITEM(&all->values[1], qs_local, at)).child);
    return closed > growing ? closed : growing;
}
