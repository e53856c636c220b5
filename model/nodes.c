#include "model/nodes.h"
#include "model/actions.h"
#include "model/calls.h"
#include "model/shared.h"
#include "model/transaction.h"
#include "model/value.h"

static qs_cluster *cluster_in(const qs_defined *defined, void *shared)
{
    return (qs_cluster *)(void *)((unsigned char *)shared + defined->shared_shape.size - sizeof(qs_cluster));
}

static qs_cluster *cluster_of(qs_host *host)
{
    if (!qs_nodes_in(host->model))
        qs_blame(host, "uses nodes, and the protocol has none; `.nodes` says how many there are");
    return cluster_in(qs_defined_of(host->model->protocol), qs_shared_state(host));
}

static void require_node(qs_host *host, qs_ref node)
{
    if (!qs_is_node(node) || qs_node_index(node) >= qs_nodes_in(host->model))
        qs_blame(host, "uses %s as a node, which it is not", qs_name(host, node));
}

static void require_rule(const qs_host *host, const char *function)
{
    if (!host->transaction)
        qs_blame(host, "calls %s outside a rule or `start`", function);
}

qs_ref qs_node_of(qs_host *host, qs_ref process)
{
    if (!qs_is_actor(process))
        return qs_is_node(process) ? process : QS_NONE;
    const qs_placement *placed = QS_GET(const qs_placement, &cluster_of(host)->placement, process);
    if (placed)
        return placed->node;
    const bool is_new_child = QS_GET(qs_child, &host->children, process) && !(host->rule->flags & QS_STARTS);
    const qs_ref parents = is_new_child ? qs_node_of(host, host->self) : QS_NONE;
    return parents ? parents : qs_node_ref(0);
}

static void put_on_node(qs_host *host, qs_ref actor, qs_ref node)
{
    QS_PUT(host, qs_placement, &cluster_of(host)->placement, actor)->node = node;
}

static void place_children(qs_host *host)
{
    QS_EACH(const qs_child, child, &host->children)
        if (qs_is_actor(child->actor))
            put_on_node(host, child->actor, qs_node_of(host, child->actor));
}

void qs_place(qs_host *host, qs_ref actor, qs_ref node)
{
    require_rule(host, "qs_place");
    require_node(host, node);
    if (!qs_is_actor(actor) || qs_index(actor) >= qs_actor_count(host))
        qs_blame(host, "places %s, which is no actor that has been created", qs_name(host, actor));
    /* The children that an actor has already spawned stay where it was then. */
    if (actor == host->self)
        place_children(host);
    put_on_node(host, actor, node);
}

bool qs_has_halted(qs_host *host, qs_ref node)
{
    require_node(host, node);
    return qs_has(&cluster_of(host)->halted_nodes, node);
}

bool qs_is_cut_off(qs_host *host, qs_ref node)
{
    require_node(host, node);
    return qs_has(&cluster_of(host)->cut_off_nodes, node);
}

void qs_reconnect(qs_host *host, qs_ref node)
{
    require_rule(host, "qs_reconnect");
    require_node(host, node);
    qs_remove(host, &cluster_of(host)->cut_off_nodes, node);
}

static bool halt(qs_host *host, void *self, const qs_args *args, void *message)
{
    (void)self, (void)args, (void)message;
    return qs_add(host, &cluster_of(host)->halted_nodes, host->self);
}

static bool cut_off(qs_host *host, void *self, const qs_args *args, void *message)
{
    (void)self, (void)args, (void)message;
    return qs_add(host, &cluster_of(host)->cut_off_nodes, host->self) ||
           qs_refuse(host, "it is cut off already");
}

static bool drop(qs_host *host, void *self, const qs_args *args, void *message)
{
    (void)host, (void)self, (void)args, (void)message;
    return true;
}

enum { HALTS, HALT, CUTS, CUT, DROPS, DROP, FAULT_DECLARATIONS };

/* Each fault has two, in the order of qs_faults. */
static const qs_declaration faults[FAULT_DECLARATIONS] = {
    [HALTS] = {QS_A_BUDGET, "halts", .summary = "nodes that halt", .initial = 1, .most = QS_MAX_NODES},
    [HALT] = {QS_A_RULE, "HALT_NODE", .summary = "the node and its actors stop for good", &faults[HALTS],
              .fire = halt},
    [CUTS] = {QS_A_BUDGET, "cuts", .summary = "times that a node is cut off", .initial = 1,
              .most = QS_MOST_STEPS},
    [CUT] = {QS_A_RULE, "CUT_OFF_NODE", .summary = "messages sent to or from the node vanish from now on",
             &faults[CUTS], .fire = cut_off},
    [DROPS] = {QS_A_BUDGET, "drops", .summary = "messages that are dropped", .initial = 1,
               .most = QS_MOST_STEPS},
    [DROP] = {QS_A_RULE, "DROP_MESSAGE", .summary = "a message that the process could take vanishes",
              &faults[DROPS], .fire = drop},
};

const qs_declaration *const *qs_fault_declarations(void)
{
    static const qs_declaration *const all[] = {faults + HALTS, faults + HALT, faults + CUTS, faults + CUT,
                                                faults + DROPS, faults + DROP, NULL};
    return all;
}

unsigned qs_fault_of(const qs_declaration *declaration)
{
    for (unsigned at = 0; at < FAULT_DECLARATIONS; at++)
        if (declaration == &faults[at])
            return QS_BIT(at / 2);
    return 0;
}

const qs_declaration *qs_halts_budget(void)
{
    return &faults[HALTS];
}

const qs_declaration *qs_cuts_budget(void)
{
    return &faults[CUTS];
}

/* Until a fault has happened, no rule needs to look at the shared state for it. */
static bool has_happened(const qs_host *host, int bound)
{
    return bound && host->commons->spent[bound] > 0;
}

void qs_require_running_node(qs_host *host)
{
    if (has_happened(host, qs_defined_of(host->model->protocol)->halts_bound) &&
        qs_has(&cluster_of(host)->halted_nodes, qs_node_of(host, host->self)))
        qs_end_transaction(host, "its node has halted");
}

bool qs_gets_through(qs_host *host, qs_ref to)
{
    if (!has_happened(host, qs_defined_of(host->model->protocol)->cuts_bound))
        return true;
    const qs_ref from_node = qs_node_of(host, host->self), to_node = qs_node_of(host, to);
    const qs_set *isolated = &cluster_of(host)->cut_off_nodes;
    return from_node == to_node || !(qs_has(isolated, from_node) || qs_has(isolated, to_node));
}

void qs_apply_placement(qs_host *host)
{
    if (!qs_nodes_in(host->model))
        return;
    if (host->rule->flags & QS_STARTS)
        put_on_node(host, host->self, qs_node_of(host, host->self));
    place_children(host);
}

void qs_count_faults(const qs_world *world, qs_int *spent)
{
    const qs_defined *defined = qs_defined_of(world->model->protocol);
    if (!qs_nodes_in(world->model))
        return;
    const qs_cluster *cluster = cluster_in(defined, (void *)qs_state_of(world, defined->shared));
    const int bounds[] = {defined->halts_bound, defined->cuts_bound};
    const qs_int faults_seen[] = {(qs_int)qs_size(&cluster->halted_nodes),
                                  (qs_int)qs_size(&cluster->cut_off_nodes)};
    for (size_t at = 0; at < sizeof bounds / sizeof *bounds; at++)
        if (bounds[at] && spent[bounds[at]] >= 0 && spent[bounds[at]] < faults_seen[at])
            spent[bounds[at]] = faults_seen[at];
}
