#include "explorer/sets/diagram.h"

#include <string.h>

enum { SIZE_PLACE = 3, HEADER = 3, FIRST_INDEX_BITS = 8, PAID_AT_ONCE = 1 << 13, SHORT_LIST = 12 };
/* What one lookup in a large table costs, in the time that an edge takes. */
enum { LOOKUP_WORK = 8 };

typedef enum operation { UNION, INTERSECTION, DIFFERENCE } operation;

void qs_forest_init(qs_forest *forest, qs_thread *thread, void (*look)(void *context), void *context)
{
    qs_budget *budget = &thread->space->budget;
    const size_t affordable = budget->limit / sizeof(qs_edge);
    *forest = (qs_forest){thread, .capacity = affordable < UINT32_MAX ? affordable : UINT32_MAX - 1,
                          .index_bits = FIRST_INDEX_BITS, .look = look, .context = context};
    forest->edges = qs_budget_reserve(budget, forest->capacity * sizeof(qs_edge));
    forest->index = qs_budget_allocate(budget, sizeof *forest->index << forest->index_bits);
    if (!forest->edges || !forest->index)
        qs_out_of_memory(&thread->pool);
}

void qs_forest_free(qs_forest *forest, qs_budget *budget)
{
    if (forest->edges)
        qs_pages_release(forest->edges, forest->capacity * sizeof(qs_edge));
    qs_budget_give(budget, forest->paid * sizeof(qs_edge));
    qs_budget_free(budget, forest->index, sizeof *forest->index << forest->index_bits);
    qs_table_free(budget, &forest->results);
    qs_array_free(budget, &forest->sorted);
    qs_array_free(budget, &forest->loose);
}

static void grow_index(qs_forest *forest)
{
    qs_budget *budget = &forest->thread->space->budget;
    const unsigned bits = forest->index_bits + 1;
    uint64_t *index = qs_budget_allocate(budget, sizeof *index << bits);
    if (!index)
        qs_out_of_memory(&forest->thread->pool);
    for (size_t old = 0; old < (size_t)1 << forest->index_bits; old++) {
        if (!forest->index[old])
            continue;
        size_t at = forest->index[old] >> (64 - bits);
        while (index[at])
            at = (at + 1) & (((size_t)1 << bits) - 1);
        index[at] = forest->index[old];
    }
    qs_budget_free(budget, forest->index, sizeof *index << forest->index_bits);
    forest->index = index;
    forest->index_bits = bits;
}

static qs_mdd store_node(qs_forest *forest, const qs_edge *edges, size_t width)
{
    const size_t node = forest->used + HEADER, end = node + width;
    if (end > forest->paid) {
        const size_t more = end - forest->paid + PAID_AT_ONCE;
        if (end > forest->capacity || !qs_budget_take(&forest->thread->space->budget, more * sizeof *edges))
            qs_out_of_memory(&forest->thread->pool);
        forest->paid += more;
    }
    forest->edges[node - 1].value = (uint32_t)width;
    memcpy(forest->edges + node, edges, width * sizeof *edges);
    forest->used = end;
    forest->nodes++;
    return (qs_mdd)node;
}

static uint32_t hash_of(const qs_edge *edges, size_t width)
{
    uint64_t hash = width;
    for (size_t at = 0; at < width; at++) {
        const uint64_t mixed = qs_pair(edges[at].value, edges[at].child) * 0x9e3779b97f4a7c15U;
        hash += (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93U;
    }
    return (uint32_t)(hash >> 32);
}

qs_mdd qs_finish_node(qs_forest *forest, size_t first)
{
    const size_t width = forest->sorted.count - first;
    if (!width)
        return QS_EMPTY_SET;
    qs_spend(forest, LOOKUP_WORK + width);
    if (forest->nodes >= (size_t)1 << (forest->index_bits - 1))
        grow_index(forest);
    const qs_edge *edges = &QS_ITEM(&forest->sorted, qs_edge, first);
    const uint32_t hash = hash_of(edges, width);
    forest->sorted.count = first;
    size_t at = hash >> (32 - forest->index_bits);
    for (; forest->index[at]; at = (at + 1) & (((size_t)1 << forest->index_bits) - 1)) {
        const qs_mdd known = (qs_mdd)forest->index[at];
        if (forest->index[at] >> 32 == hash && qs_width(forest, known) == width &&
            memcmp(forest->edges + known, edges, width * sizeof *edges) == 0)
            return known;
    }
    const qs_mdd node = store_node(forest, edges, width);
    forest->index[at] = qs_pair(hash, node);
    return node;
}

const qs_edge *qs_edge_for(const qs_forest *forest, qs_mdd node, uint32_t value)
{
    const qs_edge *edge = forest->edges + node;
    uint32_t width = qs_width(forest, node);
    for (; width > 1; width -= width / 2)
        edge += edge[width / 2].value <= value ? width / 2 : 0;
    return width && edge->value == value ? edge : NULL;
}

static inline bool goes_before(const qs_loose_edge *left, const qs_loose_edge *right)
{
    return left->group_and_value != right->group_and_value ? left->group_and_value < right->group_and_value
                                                           : left->child < right->child;
}

/* A merge sort, since the edges often come in order already. `room` is for half of them. */
static void sort_edges(qs_loose_edge *edges, size_t count, qs_loose_edge *room)
{
    if (count <= SHORT_LIST) {
        for (size_t next = 1; next < count; next++) {
            const qs_loose_edge moved = edges[next];
            size_t at = next;
            for (; at > 0 && goes_before(&moved, &edges[at - 1]); at--)
                edges[at] = edges[at - 1];
            edges[at] = moved;
        }
        return;
    }
    const size_t half = count / 2;
    sort_edges(edges, half, room);
    sort_edges(edges + half, count - half, room);
    if (!goes_before(&edges[half], &edges[half - 1]))
        return;
    memcpy(room, edges, half * sizeof *edges);
    for (size_t left = 0, right = half; left < half;) {
        const size_t at = left + right - half;
        edges[at] = right < count && goes_before(&edges[right], &room[left]) ? edges[right++] : room[left++];
    }
}

static inline const qs_loose_edge *loose_at(const qs_forest *forest, size_t at)
{
    return &QS_ITEM(&forest->loose, qs_loose_edge, at);
}

/* Joining by halves makes fewer large nodes on the way than joining one at a time does. */
static qs_mdd join_children(qs_forest *forest, size_t first, size_t end)
{
    if (loose_at(forest, first)->child == loose_at(forest, end - 1)->child)
        return loose_at(forest, first)->child;
    const qs_mdd left = join_children(forest, first, (first + end) / 2);
    return qs_union(forest, left, join_children(forest, (first + end) / 2, end));
}

static void sort_loose_edges(qs_forest *forest, size_t first)
{
    const size_t count = forest->loose.count - first;
    qs_spend(forest, 2 * count);
    qs_loose_edge *room = qs_array_room(forest->thread, &forest->loose, sizeof *room, count / 2);
    sort_edges(room - count, count, room);
}

/* The node of the sorted group that starts at `*at`, which moves past it. */
static qs_mdd finish_group(qs_forest *forest, size_t *at)
{
    const size_t first = forest->sorted.count, count = forest->loose.count;
    const uint64_t group = loose_at(forest, *at)->group_and_value >> 32;
    while (*at < count && loose_at(forest, *at)->group_and_value >> 32 == group) {
        const size_t start = *at;
        const uint64_t key = loose_at(forest, start)->group_and_value;
        while (*at < count && loose_at(forest, *at)->group_and_value == key)
            ++*at;
        qs_add_edge(forest, (uint32_t)key, join_children(forest, start, *at));
    }
    return qs_finish_node(forest, first);
}

qs_mdd qs_finish_groups(qs_forest *forest, size_t first)
{
    const size_t first_group = forest->sorted.count;
    sort_loose_edges(forest, first);
    for (size_t at = first; at < forest->loose.count;) {
        const uint32_t group = (uint32_t)(loose_at(forest, at)->group_and_value >> 32);
        qs_add_edge(forest, group, finish_group(forest, &at));
    }
    forest->loose.count = first;
    return qs_finish_node(forest, first_group);
}

qs_mdd qs_finish_loose_node(qs_forest *forest, size_t first)
{
    sort_loose_edges(forest, first);
    const qs_mdd node = first < forest->loose.count ? finish_group(forest, &(size_t){first}) : QS_EMPTY_SET;
    forest->loose.count = first;
    return node;
}

static qs_mdd combine_nodes(qs_forest *forest, operation how, qs_mdd left, qs_mdd right);

static inline qs_mdd combine(qs_forest *forest, operation how, qs_mdd left, qs_mdd right)
{
    if (left == right)
        return how == DIFFERENCE ? QS_EMPTY_SET : left;
    if (!left || !right)
        return how == INTERSECTION ? QS_EMPTY_SET : how == UNION ? left | right : left;
    return how != DIFFERENCE && left > right ? combine_nodes(forest, how, right, left)
                                             : combine_nodes(forest, how, left, right);
}

static qs_mdd combine_nodes(qs_forest *forest, operation how, qs_mdd left, qs_mdd right)
{
    const qs_mdd known = qs_table_find(&forest->results, qs_pair(left, right), how);
    forest->work += LOOKUP_WORK / 4;
    if (known != QS_UNKNOWN)
        return known;
    const size_t first = forest->sorted.count;
    const qs_edge *a = forest->edges + left, *a_end = a + qs_width(forest, left), *b = forest->edges + right,
                  *b_end = b + qs_width(forest, right);
    qs_spend(forest, LOOKUP_WORK + (uint64_t)(a_end - a));
    while (a < a_end && b < b_end) {
        const uint32_t value = a->value < b->value ? a->value : b->value;
        const qs_mdd from_left = a->value == value ? a++->child : QS_EMPTY_SET,
                     from_right = b->value == value ? b++->child : QS_EMPTY_SET;
        qs_add_edge(forest, value, combine(forest, how, from_left, from_right));
    }
    for (; a < a_end && how != INTERSECTION; a++)
        qs_add_edge(forest, a->value, a->child);
    for (; b < b_end && how == UNION; b++)
        qs_add_edge(forest, b->value, b->child);
    return qs_table_add(forest->thread, &forest->results, qs_pair(left, right), how,
                        qs_finish_node(forest, first));
}

qs_mdd qs_union(qs_forest *forest, qs_mdd left, qs_mdd right)
{
    return combine(forest, UNION, left, right);
}

qs_mdd qs_intersection(qs_forest *forest, qs_mdd left, qs_mdd right)
{
    return combine(forest, INTERSECTION, left, right);
}

qs_mdd qs_difference(qs_forest *forest, qs_mdd left, qs_mdd right)
{
    return combine(forest, DIFFERENCE, left, right);
}

qs_mdd qs_singleton(qs_forest *forest, const uint32_t *values, size_t length)
{
    qs_mdd node = QS_END;
    while (length--) {
        const size_t first = forest->sorted.count;
        qs_add_edge(forest, values[length], node);
        node = qs_finish_node(forest, first);
    }
    return node;
}

qs_count128 qs_known_size(const qs_forest *forest, qs_mdd node)
{
    qs_count128 size = node;
    if (node > QS_END)
        memcpy(&size, forest->edges + node - SIZE_PLACE, sizeof size);
    return size;
}

qs_count128 qs_mdd_size(qs_forest *forest, qs_mdd node)
{
    qs_count128 size = qs_known_size(forest, node);
    if (size || !node)
        return size;
    QS_EACH_EDGE(edge, forest, node)
    if (__builtin_add_overflow(size, qs_mdd_size(forest, edge->child), &size))
        qs_out_of_memory(&forest->thread->pool);
    memcpy(forest->edges + node - SIZE_PLACE, &size, sizeof size);
    return size;
}

bool qs_mdd_has(const qs_forest *forest, qs_mdd node, const uint32_t *values)
{
    while (node > QS_END)
        node = qs_subdiagram(forest, node, *values++);
    return node == QS_END;
}

void qs_first_member(const qs_forest *forest, qs_mdd node, uint32_t *values)
{
    for (; node > QS_END; node = forest->edges[node].child)
        *values++ = forest->edges[node].value;
}
