#include "model/graph/protocol.h"
#include "model/firing.h"

enum witness { ACTIVE_GARBAGE, UNREACHABLE_LIVE, GARBAGE_RAN };

void graph_copy_out(const graph_mutator *mutator, graph_copy *copy)
{
    copy->graph = (qs_actor_graph){(size_t)mutator->added + 1, copy->activities, 0, copy->edges};
    for (size_t at = 0; at < copy->graph.actor_count; at++)
        copy->activities[at] = qs_has(&mutator->roots, qs_actor_ref(at))    ? QS_ROOT
                               : qs_has(&mutator->active, qs_actor_ref(at)) ? QS_ACTIVE
                                                                            : QS_BLOCKED;
    QS_EACH(const graph_node, node, &mutator->knows)
        QS_MEMBERS(b, &node->acquaintances)
            copy->edges[copy->graph.edge_count++] =
                (qs_edge){(uint32_t)qs_index(node->actor), (uint32_t)qs_index(b)};
}

qs_set graph_garbage(qs_host *host, const qs_actor_graph *graph, qs_algorithm algorithm)
{
    bool is_garbage[GRAPH_MOST_ACTORS];
    qs_error error;
    if (!qs_find_garbage(graph, algorithm, is_garbage, &error))
        qs_abandon(host, error.cause, "%s", error.message);
    qs_set garbage = {0};
    for (size_t at = 0; at < graph->actor_count; at++)
        if (is_garbage[at])
            qs_add(host, &garbage, qs_actor_ref(at));
    return garbage;
}

static qs_set unreachable_from_roots(qs_host *host, graph_copy *copy)
{
    for (size_t at = 0; at < copy->graph.actor_count; at++)
        copy->activities[at] = copy->activities[at] == QS_ROOT ? QS_ROOT : QS_BLOCKED;
    return graph_garbage(host, &copy->graph, QS_QUIESCENT);
}

static bool collect(qs_host *host, graph_mutator *m)
{
    graph_copy copy;
    graph_copy_out(m, &copy);
    qs_set garbage = graph_garbage(host, &copy.graph, QS_TRANSFORM),
           unreachable = unreachable_from_roots(host, &copy);
    QS_MEMBERS(a, &unreachable)
        if (!qs_has(&garbage, a))
            qs_witness(host, UNREACHABLE_LIVE);
    for (size_t at = 0; qs_variant(host, GRAPH_NO_REFERRERS) && at < copy.graph.edge_count; at++)
        qs_remove(host, &garbage, qs_actor_ref(copy.edges[at].to));
    QS_MEMBERS(a, &garbage)
        if (qs_has(&m->active, a))
            qs_witness(host, ACTIVE_GARBAGE);
    qs_add_all(host, &m->condemned, qs_variant(host, GRAPH_REACHABILITY) ? &unreachable : &garbage);
    qs_clear(host, &garbage);
    qs_clear(host, &unreachable);
    return true;
}

static bool knows(const graph_mutator *m, qs_ref a, qs_ref b)
{
    const graph_node *node = QS_GET(const graph_node, &m->knows, a);
    return node && qs_has(&node->acquaintances, b);
}

/* An actor always knows itself, and that is no edge. */
static void introduce(qs_host *host, graph_mutator *m, qs_ref a, qs_ref b)
{
    if (a != b)
        qs_add(host, &QS_PUT(host, graph_node, &m->knows, a)->acquaintances, b);
}

static bool can_act(const graph_mutator *m, qs_ref a)
{
    return m->phase == GRAPH_RUNNING && (qs_has(&m->roots, a) || qs_has(&m->active, a));
}

static const char BUILT[] = "the graph has been built",
                  CANNOT_ACT[] = "the actor is blocked, or the run has not started";

static bool add(qs_host *host, graph_mutator *m)
{
    QS_REQUIRE(host, m->phase == GRAPH_BUILDING, BUILT);
    QS_EFFECT(host);
    qs_spawn(host);
    m->added++;
    return true;
}

static bool promote(qs_host *host, graph_mutator *m, qs_ref a, qs_set *to)
{
    QS_REQUIRE(host, m->phase == GRAPH_BUILDING, BUILT);
    QS_REQUIRE(host, qs_is_actor(a) && !qs_has(&m->roots, a) && !qs_has(&m->active, a),
               "the actor is not blocked");
    QS_EFFECT(host);
    qs_add(host, to, a);
    return true;
}

static bool make_root(qs_host *host, graph_mutator *m, qs_ref a)
{
    return promote(host, m, a, &m->roots);
}

static bool link_actors(qs_host *host, graph_mutator *m, qs_ref a, qs_ref b)
{
    QS_REQUIRE(host, m->phase == GRAPH_BUILDING, BUILT);
    QS_REQUIRE(host, qs_is_actor(a) && qs_is_actor(b) && a != b && !knows(m, a, b),
               "that is no new edge between two actors");
    QS_EFFECT(host);
    introduce(host, m, a, b);
    return true;
}

static bool start(qs_host *host, graph_mutator *m)
{
    QS_REQUIRE(host, m->phase == GRAPH_BUILDING, BUILT);
    QS_EFFECT(host);
    m->phase = GRAPH_RUNNING;
    return collect(host, m);
}

static bool spawn(qs_host *host, graph_mutator *m, qs_ref a)
{
    QS_REQUIRE(host, can_act(m, a), CANNOT_ACT);
    QS_EFFECT(host);
    introduce(host, m, a, qs_spawn(host));
    m->added++;
    return collect(host, m);
}

static bool send_addresses(qs_host *host, graph_mutator *m, qs_ref a, qs_ref b, const qs_set *addresses)
{
    QS_REQUIRE(host, can_act(m, a), CANNOT_ACT);
    QS_REQUIRE(host, knows(m, a, b), "the receiver is not an acquaintance");
    QS_REQUIRE(host, (qs_int)qs_size(addresses) <= qs_bound(host, GRAPH_PAYLOAD),
               "the set is larger than --payload");
    QS_MEMBERS(c, addresses)
        QS_REQUIRE(host, c == a || knows(m, a, c), "an actor sent is not an acquaintance");
    QS_EFFECT(host);
    if (qs_has(&m->condemned, a))
        qs_witness(host, GARBAGE_RAN);
    QS_MEMBERS(c, addresses)
        introduce(host, m, b, c);
    if (!qs_has(&m->roots, b))
        qs_add(host, &m->active, b);
    return collect(host, m);
}

static bool wake(qs_host *host, graph_mutator *m, qs_ref a, qs_ref b)
{
    QS_REQUIRE(host, !can_act(m, b), "the receiver is not blocked");
    return send_addresses(host, m, a, b, &(qs_set){0});
}

static bool block(qs_host *host, graph_mutator *m, qs_ref a)
{
    QS_REQUIRE(host, can_act(m, a), CANNOT_ACT);
    QS_REQUIRE(host, !qs_has(&m->roots, a), "a root never blocks");
    QS_EFFECT(host);
    qs_remove(host, &m->active, a);
    return collect(host, m);
}

static bool forget(qs_host *host, graph_mutator *m, qs_ref a, qs_ref b)
{
    QS_REQUIRE(host, can_act(m, a), CANNOT_ACT);
    QS_REQUIRE(host, knows(m, a, b), "that is not an acquaintance");
    QS_EFFECT(host);
    graph_node *node = QS_GET(graph_node, &m->knows, a);
    qs_remove(host, &node->acquaintances, b);
    if (!qs_size(&node->acquaintances))
        QS_ERASE(host, graph_node, &m->knows, a);
    return collect(host, m);
}

QS_ADAPT(add, self);
QS_ADAPT(promote, self, args->x, &((graph_mutator *)self)->active);
QS_ADAPT(make_root, self, args->x);
QS_ADAPT(link_actors, self, args->x, args->y);
QS_ADAPT(start, self);
QS_ADAPT(spawn, self, args->x);
QS_ADAPT(send_addresses, self, args->x, args->y, &args->set);
QS_ADAPT(wake, self, args->x, args->y);
QS_ADAPT(block, self, args->x);
QS_ADAPT(forget, self, args->x, args->y);

static qs_ref pick_actor(qs_host *host, const graph_mutator *m)
{
    return qs_actor_ref(qs_pick_below(host, (size_t)m->added + 1));
}

static void choose_one(qs_host *host, const void *self, qs_args *args)
{
    args->x = pick_actor(host, self);
}

static void choose_two(qs_host *host, const void *self, qs_args *args)
{
    args->x = pick_actor(host, self);
    args->y = pick_actor(host, self);
}

static void choose_send(qs_host *host, const void *self, qs_args *args)
{
    args->x = pick_actor(host, self);
    const graph_node *node = QS_GET(const graph_node, &((const graph_mutator *)self)->knows, args->x);
    qs_set known = node && can_act(self, args->x) ? QS_COPY(host, qs_ref, &node->acquaintances) : (qs_set){0};
    args->y = qs_pick(host, &known);
    qs_add(host, &known, args->x);
    args->set = qs_pick_subset(host, &known, 1, qs_bound(host, GRAPH_PAYLOAD));
}

static const qs_rule rules[] = {
    {"ADD", "builds: adds a blocked actor", add_step, .flags = QS_BY_SERVICE, .spends = QS_BIT(GRAPH_ACTORS)},
    {"MAKEACTIVE", "builds: makes an actor active", promote_step, choose_one, {.x = "a"}, QS_BY_SERVICE},
    {"MAKEROOT", "builds: makes an actor a root", make_root_step, choose_one, {.x = "a"}, QS_BY_SERVICE},
    {"LINK", "builds: makes b an acquaintance of a", link_actors_step, choose_two, {"a", "b"}, QS_BY_SERVICE},
    {"START", "ends the building; from now on the collector runs after every step", start_step,
     .flags = QS_BY_SERVICE},
    {"SPAWN",
     "an active actor creates a blocked one",
     spawn_step,
     choose_one,
     {.x = "a"},
     QS_BY_SERVICE,
     .spends = QS_BIT(GRAPH_ACTORS)},
    {"SEND",
     "a sends addresses to b, which becomes active",
     send_addresses_step,
     choose_send,
     {"a", "b", "R"},
     QS_BY_SERVICE,
     .spends = QS_BIT(GRAPH_SENDS)},
    {"WAKE", "a sends b a message with no addresses", wake_step, choose_two, {"a", "b"}, QS_BY_SERVICE},
    {"BLOCK", "an active actor blocks", block_step, choose_one, {.x = "a"}, QS_BY_SERVICE},
    {"FORGET", "an active actor drops an acquaintance", forget_step, choose_two, {"a", "b"}, QS_BY_SERVICE},
    {0},
};

static const qs_record node_record =
    QS_RECORD(graph_node, QS_FIELD(graph_node, acquaintances, QS_SET, QS_OF_ACTORS));
static const char *const phases[] = {"building", "running", NULL};

const qs_protocol qs_graph_protocol = {
    .name = "graph",
    .summary =
        "Kafura's garbage, which includes busy actors that can never reach a root, in every small graph",
    .actor = {0, (const qs_field[]){{0}}},
    .service = QS_RECORD(graph_mutator, QS_FIELD(graph_mutator, phase, QS_ENUM, .names = phases),
                         QS_FIELD(graph_mutator, added, QS_INT),
                         QS_FIELD(graph_mutator, roots, QS_SET, QS_OF_ACTORS),
                         QS_FIELD(graph_mutator, active, QS_SET, QS_OF_ACTORS),
                         QS_FIELD(graph_mutator, knows, QS_MAP, QS_OF_ACTORS, &node_record),
                         QS_FIELD(graph_mutator, condemned, QS_SET, QS_OF_ACTORS)),
    .service_name = "mutator",
    .message_size = sizeof(qs_int),
    .messages = (const qs_message_kind[]){{0}},
    .rules = rules,
    .bounds =
        (const qs_bound_info[]){{"actors", "actors ever created", 3, 1, GRAPH_MOST_ACTORS, .is_budget = true},
                                {"sends", "SEND steps in a run", 1, 0, QS_MOST_STEPS, .is_budget = true},
                                {"payload", "addresses in one message", 1, 0, GRAPH_MOST_ACTORS},
                                {0}},
    .variants =
        (const qs_variant_info[]){
            {"reachability", "the collector condemns whatever no root reaches, as for passive objects", true},
            {"no-referrers", "the collector spares whatever an actor refers to, as plain counting does",
             true},
            {0}},
    .witnesses =
        (const char *const[]){"an active actor was garbage", "an actor that no root reaches was live",
                              "a condemned actor sent a message", NULL},
};
