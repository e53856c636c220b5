#include "runtime/collectors/cycles.h"
#include "model/mac/state.h"
#include "runtime/core/map.h"

/* One for each entry of the table, and one past the last. */
typedef struct vertex {
    qs_int unexplained; /* the part of its count that no blocked actor holds */
    uint32_t first_edge;
    uint32_t leader; /* towards the leader of its component; LIVE if it is no garbage */
} vertex;

static const uint32_t LIVE = UINT32_MAX;
enum { LOOK_AHEAD = QS_RT_SMALL_MAP };

static void list_edges(qs_rt_context *host, const qs_map *perceived, bool is_weighted, vertex *vertices,
                       qs_stack *edges)
{
    const mac_perception *entries = (const void *)perceived->entries;
    const size_t stride = is_weighted ? sizeof(qs_count) : sizeof(qs_ref);
    for (uint32_t at = 0; at < perceived->count; at++, qs_rt_give_way(host))
        vertices[at] = (vertex){entries[at].count, 0, at};
    for (uint32_t at = 0; at < perceived->count; at++) {
        const qs_map *held = &entries[at].external;
        if (at + 2 * LOOK_AHEAD < perceived->count) {
            __builtin_prefetch(entries[at + 2 * LOOK_AHEAD].external.entries);
            const qs_map *soon = &entries[at + LOOK_AHEAD].external;
            for (size_t edge = 0; edge < soon->count && edge < LOOK_AHEAD; edge++)
                qs_rt_map_prefetch(perceived, sizeof *entries, qs_key_at(soon, stride, edge));
        }
        vertices[at].first_edge = (uint32_t)edges->count;
        qs_rt_give_way(host);
        for (size_t edge = 0; edge < held->count; edge++) {
            const mac_perception *target =
                qs_rt_map_get(perceived, sizeof *target, qs_key_at(held, stride, edge));
            if (!target)
                continue;
            vertices[target - entries].unexplained -=
                is_weighted ? ((const qs_count *)(const void *)held->entries)[edge].count : 1;
            qs_rt_push(host, edges, (qs_ref)(target - entries));
        }
    }
    vertices[perceived->count].first_edge = (uint32_t)edges->count;
}

static void mark_live(qs_rt_context *host, vertex *vertices, uint32_t count, const qs_stack *edges)
{
    qs_stack pending = {0};
    for (uint32_t at = 0; at < count; at++)
        if (vertices[at].unexplained)
            qs_rt_push(host, &pending, at);
    while (pending.count) {
        vertex *live = &vertices[qs_pop(&pending)];
        for (size_t edge = live->first_edge; live->leader != LIVE && edge < live[1].first_edge; edge++)
            qs_rt_push(host, &pending, edges->items[edge]);
        live->leader = LIVE;
        qs_rt_give_way(host);
    }
    qs_rt_stack_clear(host, &pending);
}

static uint32_t leader_of(vertex *vertices, uint32_t at)
{
    while (vertices[at].leader != at)
        at = vertices[at].leader = vertices[vertices[at].leader].leader;
    return at;
}

void qs_rt_find_closed_sets(qs_rt_context *host, const qs_map *perceived, bool is_weighted,
                            qs_set sets[QS_RT_PROPOSALS])
{
    const uint32_t count = perceived->count;
    vertex *vertices = qs_rt_take(host, (count + (size_t)1) * sizeof *vertices);
    qs_stack edges = {0};
    list_edges(host, perceived, is_weighted, vertices, &edges);
    mark_live(host, vertices, count, &edges);
    for (uint32_t at = 0; at < count; at++, qs_rt_give_way(host))
        for (size_t edge = vertices[at].first_edge;
             vertices[at].leader != LIVE && edge < vertices[at + 1].first_edge; edge++)
            if (vertices[edges.items[edge]].leader != LIVE)
                vertices[leader_of(vertices, (uint32_t)edges.items[edge])].leader = leader_of(vertices, at);
    /* The salt keeps one restless component from holding up the same others each time. */
    const uint64_t salt = qs_random(&host->random);
    for (uint32_t at = 0; at < count; at++)
        if (vertices[at].leader != LIVE)
            qs_rt_map_put(host, &sets[qs_mix(leader_of(vertices, at) ^ salt) % QS_RT_PROPOSALS],
                          sizeof(qs_ref), qs_key_at(perceived, sizeof(mac_perception), at));
    qs_rt_stack_clear(host, &edges);
    qs_rt_give(host, vertices, (count + (size_t)1) * sizeof *vertices);
}
