/* Each of the three sets is a least fixed point: some actors are marked at first, and a mark then spreads
 * along edges. */
#include "properties/crgc/garbage.h"

typedef struct survey {
    qs_host *host;
    const qs_world *world;
    size_t actors, nodes;
    bool *marks, *edges;          /* the second at [from * actors + to] */
    crgc_nodes *shuns, *recorded; /* by node: those that it shuns, and those that its snapshots say so of */
    crgc_nodes exiled, apparently_exiled;
} survey;

static survey begin_survey(qs_host *host, const qs_world *world)
{
    const size_t actors = qs_actor_count(host), nodes = qs_node_count(host);
    survey all = {host, world, actors, nodes, qs_scratch(host, actors + 1, actors)};
    all.edges = all.marks + actors;
    if (!nodes)
        return all;
    all.shuns = qs_scratch(host, 2 * nodes, sizeof(crgc_nodes));
    all.recorded = all.shuns + nodes;
    crgc_add_shunning(&QS_SHARED(host, crgc_shared)->ingress, all.shuns);
    QS_EACH_NODE(host, node)
        crgc_add_shunning(&QS_STATE(host, crgc_node, node)->snapshots, all.recorded);
    all.exiled = qs_crgc_exiled_among(nodes, all.shuns);
    all.apparently_exiled = qs_crgc_exiled_among(nodes, all.recorded);
    return all;
}

static void add_edge(const survey *all, qs_ref from, qs_ref to)
{
    all->edges[qs_index(from) * all->actors + qs_index(to)] = true;
}

static void add_edges(const survey *all, qs_ref from, const qs_set *targets)
{
    QS_FOR(to, targets)
        add_edge(all, from, to);
}

/* No mark spreads to an actor that is `immune`, which may be NULL. */
static void spread_marks(const survey *all, const bool *immune)
{
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t from = 0; from < all->actors; from++)
            for (size_t to = 0; all->marks[from] && to < all->actors; to++)
                if (all->edges[from * all->actors + to] && !all->marks[to] && !(immune && immune[to]))
                    all->marks[to] = grew = true;
    }
}

static bool is_on(const survey *all, qs_ref actor, crgc_nodes nodes)
{
    return nodes && nodes & crgc_node_bit(qs_node_of(all->host, actor));
}

/* Adds an edge to each actor that this one holds, or has been sent. Returns whether a message can reach it.
 */
static bool add_potential_acquaintances(const survey *all, qs_ref actor)
{
    QS_EACH(const qs_count, held, &crgc_actor_in(all->world, actor)->live.active)
        add_edge(all, actor, held->key);
    bool has_mail = false;
    QS_IN_FLIGHT(envelope, all->world) {
        const APP_message *message = envelope->message;
        if (envelope->to != actor ||
            (message->unadmitted &&
             all->shuns[qs_node_index(qs_node_of(all->host, actor))] & crgc_node_bit(message->origin)))
            continue;
        has_mail = true;
        add_edges(all, actor, &message->refs);
    }
    return has_mail;
}

/* A monitor is woken by one that has failed, or that may yet halt, or whose node may yet be exiled. */
static void add_monitoring(const survey *all, qs_ref monitor, const qs_set *monitored, const bool *failed,
                           bool up_to_a_fault)
{
    QS_FOR(watched, monitored) {
        add_edge(all, watched, monitor);
        all->marks[qs_index(monitor)] |=
            failed[qs_index(watched)] || (all->nodes && !up_to_a_fault &&
                                          qs_node_of(all->host, watched) != qs_node_of(all->host, monitor));
    }
}

const bool *qs_crgc_quiescent(qs_host *host, const qs_world *world, bool up_to_a_fault)
{
    const survey all = begin_survey(host, world);
    bool *failed = qs_scratch(host, all.actors, sizeof(bool));
    QS_EACH_ACTOR(host, actor)
        failed[qs_index(actor)] =
            crgc_actor_in(world, actor)->live.status == halted || is_on(&all, actor, all.exiled);
    QS_EACH_ACTOR(host, actor) {
        const crgc_record *live = &crgc_actor_in(world, actor)->live;
        if (failed[qs_index(actor)])
            continue;
        all.marks[qs_index(actor)] =
            add_potential_acquaintances(&all, actor) || live->status == busy || live->sticky;
        add_monitoring(&all, actor, &live->monitored, failed, up_to_a_fault);
    }
    spread_marks(&all, failed);
    for (size_t at = 0; at < all.actors; at++)
        all.marks[at] = !all.marks[at];
    return all.marks;
}

/* The sums over the snapshots. Those of exiled actors give way to what other nodes have let in from them. */
typedef struct totals {
    qs_int *sent;     /* by target */
    int32_t *created; /* as the edges */
} totals;

static void add_to_totals(const survey *all, totals sums, const qs_counts *sent,
                          const crgc_references *created)
{
    QS_EACH(const qs_count, entry, sent)
        sums.sent[qs_index(entry->key)] += entry->count;
    QS_FOR(reference, created)
        sums.created[qs_index(reference.holder) * all->actors + qs_index(reference.target)]++;
}

static totals totals_of(const survey *all)
{
    qs_host *host = all->host;
    const totals sums = {qs_scratch(host, all->actors, sizeof(qs_int)),
                         qs_scratch(host, all->actors * all->actors, sizeof(int32_t))};
    QS_EACH_ACTOR(host, actor) {
        const crgc_actor *a = crgc_actor_in(all->world, actor);
        if (a->snapshot.is_set && !is_on(all, actor, all->apparently_exiled))
            add_to_totals(all, sums, &a->snapshot.value.sent, &a->snapshot.value.created);
    }
    if (!all->apparently_exiled || qs_is_variant(host, no_ingress))
        return sums;
    QS_EACH_NODE(host, node)
        QS_FOR(ingress, &QS_STATE(host, crgc_node, node)->snapshots)
            if (all->apparently_exiled & crgc_node_bit(ingress.from) &&
                !(all->apparently_exiled & crgc_node_bit(node)))
                add_to_totals(all, sums, &ingress.messages, &ingress.references);
    return sums;
}

static void subtract_deactivated(const survey *all, int32_t *references)
{
    QS_EACH_ACTOR(all->host, actor) {
        const crgc_actor *a = crgc_actor_in(all->world, actor);
        QS_EACH(const qs_count, entry, &a->snapshot.value.deactivated)
            references[qs_index(actor) * all->actors + qs_index(entry->key)] -= (int32_t)entry->count;
    }
}

const int32_t *qs_crgc_apparent_references(qs_host *host, const qs_world *world)
{
    const survey all = begin_survey(host, world);
    int32_t *references = totals_of(&all).created;
    subtract_deactivated(&all, references);
    return references;
}

/* Whether the collector has heard from, or has written off, each actor that could wake this one. */
static bool appears_closed(const survey *all, const int32_t *created, qs_ref actor, const qs_set *monitored)
{
    QS_EACH_ACTOR(all->host, other)
        if ((created[qs_index(other) * all->actors + qs_index(actor)] > 0 || qs_has(monitored, other)) &&
            !crgc_actor_in(all->world, other)->snapshot.is_set && !is_on(all, other, all->apparently_exiled))
            return false;
    return true;
}

const bool *qs_crgc_appears_quiescent(qs_host *host, const qs_world *world, bool up_to_a_fault)
{
    const survey all = begin_survey(host, world);
    const totals sums = totals_of(&all);
    bool *failed = qs_scratch(host, 2 * all.actors, sizeof(bool)), *immune = failed + all.actors;
    QS_EACH_ACTOR(host, actor) {
        const crgc_actor *a = crgc_actor_in(world, actor);
        failed[qs_index(actor)] =
            a->snapshot.value.status == halted || is_on(&all, actor, all.apparently_exiled);
        immune[qs_index(actor)] = failed[qs_index(actor)] || !a->snapshot.is_set;
    }
    QS_EACH_ACTOR(host, actor) {
        const crgc_record *seen = &crgc_actor_in(world, actor)->snapshot.value;
        const qs_set monitored = qs_is_variant(host, no_monitors) ? (qs_set){0} : seen->monitored;
        if (immune[qs_index(actor)])
            continue;
        all.marks[qs_index(actor)] =
            seen->status == busy || (seen->sticky && !qs_is_variant(host, no_sticky)) ||
            (sums.sent[qs_index(actor)] != seen->received && !qs_is_variant(host, no_counts)) ||
            (!appears_closed(&all, sums.created, actor, &monitored) && !qs_is_variant(host, no_closure));
        add_monitoring(&all, actor, &monitored, failed, up_to_a_fault);
    }
    subtract_deactivated(&all, sums.created);
    for (size_t at = 0; at < all.actors * all.actors; at++)
        all.edges[at] |= sums.created[at] > 0;
    spread_marks(&all, immune);
    QS_EACH_ACTOR(host, actor)
        all.marks[qs_index(actor)] =
            crgc_actor_in(world, actor)->snapshot.is_set && !all.marks[qs_index(actor)];
    return all.marks;
}

/* Until one of two such nodes appears exiled, the collector cannot know what has got through. */
static bool has_unresolved_shunning(const survey *all)
{
    for (size_t node = 0; node < all->nodes; node++)
        if (!(all->apparently_exiled >> node & 1) && all->shuns[node] & ~all->apparently_exiled)
            return true;
    return false;
}

static void mark_stale(const survey *all, qs_ref actor, const bool *immune)
{
    const crgc_actor *a = crgc_actor_in(all->world, actor);
    const bool is_exiled = is_on(all, actor, all->exiled),
               has_failed = all->nodes && (is_exiled || a->live.status == halted),
               appears_so =
                   is_exiled ? is_on(all, actor, all->apparently_exiled) : a->snapshot.value.status == halted;
    all->marks[qs_index(actor)] |= has_failed ? !appears_so : !crgc_is_up_to_date(a) || a->dropped.count;
    QS_EACH(const qs_count, past, &a->live.deactivated)
        if (!immune[qs_index(past->key)])
            all->marks[qs_index(past->key)] |= has_failed ? !appears_so : !crgc_is_recent_for(a, past->key);
}

const bool *qs_crgc_insufficient(qs_host *host, const qs_world *world)
{
    const survey all = begin_survey(host, world);
    const bool is_hopeless = has_unresolved_shunning(&all);
    /* The model with no nodes needs nothing but its own snapshot for an actor that has halted. */
    bool *immune = qs_scratch(host, all.actors, sizeof(bool));
    QS_EACH_ACTOR(host, actor)
        immune[qs_index(actor)] = !all.nodes && crgc_actor_in(world, actor)->live.status == halted;
    QS_EACH_ACTOR(host, actor) {
        const crgc_actor *a = crgc_actor_in(world, actor);
        all.marks[qs_index(actor)] |= is_hopeless;
        mark_stale(&all, actor, immune);
        add_potential_acquaintances(&all, actor);
        QS_FOR(watched, &a->live.monitored)
            add_edge(&all, watched, actor);
        QS_FOR(message, &a->dropped)
            add_edges(&all, actor, &message.refs);
    }
    spread_marks(&all, immune);
    return all.marks;
}
