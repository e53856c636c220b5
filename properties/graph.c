/* What must be true of an actor graph and of its collector's verdicts. */
#include "properties/graph.h"
#include "model/graph/protocol.h"
#include "model/world.h"

static const graph_mutator *mutator_of(const qs_world *world)
{
    return qs_state_of(world, QS_SERVICE);
}

/* Kafura's definition: make every send that could ever be made. What no root then knows is garbage. */
static qs_set garbage_by_closure(qs_host *host, const graph_mutator *m)
{
    uint64_t knows[GRAPH_MOST_ACTORS] = {0}, active = 0, live = 0;
    QS_EACH(const graph_node, node, &m->knows)
        QS_MEMBERS(b, &node->acquaintances)
            knows[qs_index(node->actor)] |= 1ULL << qs_index(b);
    QS_MEMBERS(a, &m->roots)
        active |= 1ULL << qs_index(a);
    QS_MEMBERS(a, &m->active)
        active |= 1ULL << qs_index(a);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int a = 0; a <= m->added; a++) {
            for (int b = 0; active >> a & 1 && b <= m->added; b++) {
                const uint64_t told = knows[b] | knows[a] | 1ULL << a;
                if (!(knows[a] >> b & 1) || (told == knows[b] && active >> b & 1))
                    continue;
                knows[b] = told;
                active |= 1ULL << b;
                has_grown = true;
            }
        }
    }
    QS_MEMBERS(root, &m->roots)
        live |= knows[qs_index(root)] | 1ULL << qs_index(root);
    qs_set garbage = {0};
    for (size_t a = 0; a <= (size_t)m->added; a++)
        if (!(live >> a & 1))
            qs_add(host, &garbage, qs_actor_ref(a));
    return garbage;
}

static bool are_equal(const qs_set *left, const qs_set *right)
{
    return qs_size(left) == qs_size(right) && qs_subset(left, right);
}

static bool stable(qs_host *host, const qs_world *world)
{
    const qs_set garbage = garbage_by_closure(host, mutator_of(world));
    QS_MEMBERS(a, &mutator_of(world)->condemned)
        if (!qs_has(&garbage, a))
            return qs_refute(host, "%s was condemned, yet it can come to talk with a root", qs_name(host, a));
    return true;
}

static bool quiescent_subset(qs_host *host, const qs_world *world)
{
    const graph_mutator *m = mutator_of(world);
    graph_copy copy;
    graph_copy_out(m, &copy);
    const qs_set quiescent = graph_garbage(host, &copy.graph, QS_QUIESCENT);
    return m->phase == GRAPH_BUILDING || qs_subset(&quiescent, &m->condemned) ||
           qs_refute(host, "%s is quiescent garbage, but the collector condemns only %s",
                     qs_set_name(host, &quiescent), qs_set_name(host, &m->condemned));
}

static bool agreement(qs_host *host, const qs_world *world)
{
    const graph_mutator *m = mutator_of(world);
    const qs_set truth = garbage_by_closure(host, m);
    graph_copy copy;
    graph_copy_out(m, &copy);
    for (qs_algorithm algorithm = 0; algorithm < QS_QUIESCENT; algorithm++) {
        const qs_set found = graph_garbage(host, &copy.graph, algorithm);
        if (!are_equal(&found, &truth))
            return qs_refute(host, "the closure's garbage is %s, but %s finds %s", qs_set_name(host, &truth),
                             qs_algorithm_names[algorithm], qs_set_name(host, &found));
    }
    return m->phase == GRAPH_BUILDING || are_equal(&m->condemned, &truth) ||
           qs_refute(host, "the closure's garbage is %s, but the collector condemns %s",
                     qs_set_name(host, &truth), qs_set_name(host, &m->condemned));
}

static void draw(qs_host *host, const qs_world *world)
{
    const graph_mutator *m = mutator_of(world);
    QS_ACTORS(a, world)
        qs_draw_node(host, QS_TRUTH, a,
                     qs_has(&m->roots, a)    ? QS_LOOK_ROOT
                     : qs_has(&m->active, a) ? QS_LOOK_ACTIVE
                                             : QS_LOOK_BLOCKED,
                     qs_has(&m->condemned, a) ? "condemned" : NULL);
    QS_EACH(const graph_node, node, &m->knows)
        QS_MEMBERS(b, &node->acquaintances)
            qs_draw_edge(host, QS_TRUTH, node->actor, b, NULL);
}

static bool is_consistent(qs_host *host, const qs_world *world)
{
    const size_t count = world->commons.actor_count;
    return (count <= GRAPH_MOST_ACTORS && mutator_of(world)->added + 1 == (qs_int)count) ||
           qs_refute(host,
                     "the mutator's `added` must be one less than the number of actors, which is at most %d",
                     GRAPH_MOST_ACTORS);
}

static const qs_property properties[] = {
    {"stable", "garbage stays garbage: no condemned actor can ever talk with a root", stable, true},
    {"quiescent-subset", "all quiescent garbage is condemned", quiescent_subset, true},
    {"agreement",
     "the collector, and every algorithm, finds the garbage of Kafura's closure under potential sends",
     agreement, true},
    {0},
};

const qs_spec qs_graph = {QS_INTERFACE_VERSION, &qs_graph_protocol, properties, .draw = draw,
                          .is_consistent = is_consistent};
