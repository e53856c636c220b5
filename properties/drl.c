/* What must be true of a DRL configuration. */
#include "properties/drl.h"
#include "model/drl/aggregator.h"
#include "model/drl/protocol.h"
#include "properties/finalized.h"
#include "properties/reducible.h"
#include "properties/refobs.h"

enum { LARGEST_STORE_BY_FORCE = 6 };

static bool is_literal(const qs_world *world)
{
    return world->model->variant == DRL_PRINTED_ENTAILMENT;
}

static qs_map store_of(qs_host *host, const qs_world *world)
{
    qs_map store = {0};
    QS_ACTORS(a, world)
        if (refobs_actor(world, a)->has_snapshot)
            QS_PUT(host, drl_snapshot, &store, a)->facts = refobs_actor(world, a)->snapshot;
    return store;
}

static bool is_current(const drl_actor *actor)
{
    return actor->has_snapshot && drl_same_facts(&actor->facts, &actor->snapshot);
}

static qs_set terminated(qs_host *host, const qs_world *world)
{
    const qs_map unreleased = refobs_unreleased(host, world);
    return refobs_terminated(host, world, &unreleased);
}

static qs_set finalized(qs_host *host, const qs_world *world)
{
    const qs_map store = store_of(host, world);
    return (qs_size(&store) <= LARGEST_STORE_BY_FORCE ? drl_finalized_union_by_force
                                                      : drl_finalized_union)(host, &store, is_literal(world));
}

static bool undelivered(qs_host *host, const qs_world *world)
{
    const qs_map unreleased = refobs_unreleased(host, world);
    QS_IN_FLIGHT(envelope, world) {
        const drl_message *message = envelope->message;
        if (envelope->to != QS_SERVICE && message->token &&
            !QS_GET(const drl_refob, &unreleased, message->token))
            return qs_refute(host, "%s is in flight to %s along %s, which has been released",
                             qs_message_name(host, message), qs_name(host, envelope->to),
                             qs_name(host, message->token));
    }
    return true;
}

/* Sets `created` in each unreleased refob that has a chain. */
static void mark_chains(const qs_world *world, const qs_map *unreleased)
{
    QS_EACH(drl_refob, x, unreleased) {
        const drl_refob *known = QS_GET(const drl_refob, &refobs_actor(world, x->target)->facts, x->token);
        const qs_ref creator = qs_token_creator(x->token);
        const drl_refob *made = creator == QS_SERVICE
                                    ? NULL
                                    : QS_GET(const drl_refob, &refobs_actor(world, creator)->facts, x->token);
        x->created = known && (known->created || known->using);
        x->using = made ? made->using : QS_NONE;
    }
    QS_IN_FLIGHT(envelope, world) {
        const drl_message *message = envelope->message;
        QS_EACH(const drl_refob, z, &message->refobs) {
            drl_refob *x = QS_GET(drl_refob, unreleased, z->token);
            if (x && message->kind == DRL_INFO)
                x->using = message->token;
        }
    }
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        QS_EACH(drl_refob, z, unreleased) {
            const drl_refob *y = z->created ? NULL : QS_GET(const drl_refob, unreleased, z->using);
            if (y && y->created)
                z->created = has_grown = true;
        }
    }
}

static bool chain(qs_host *host, const qs_world *world)
{
    const qs_map unreleased = refobs_unreleased(host, world);
    mark_chains(world, &unreleased);
    qs_set roots =
               QS_COPY(host, qs_ref, &((const drl_external *)qs_state_of(world, QS_SERVICE))->receptionists),
           anchored = {0};
    QS_IN_FLIGHT(envelope, world) {
        const drl_message *message = envelope->message;
        if (envelope->to == QS_SERVICE && message->kind == DRL_APP)
            QS_EACH(const drl_refob, z, &message->refobs)
                qs_add(host, &roots, z->target);
    }
    QS_EACH(const drl_refob, x, &unreleased)
        if (x->created && x->owner == QS_SERVICE && qs_has(&roots, x->target))
            qs_add(host, &anchored, x->target);
    QS_EACH(const drl_refob, x, &unreleased)
        if (!x->created && !qs_has(&anchored, x->target))
            return qs_refute(host, "%s is unreleased, but no chain leads to it from its target's facts",
                             refobs_name(host, x));
    return true;
}

static bool looks_lonely(qs_host *host, const qs_world *world, qs_ref b, bool as_printed)
{
    const qs_map *facts = &refobs_actor(world, b)->facts;
    if (as_printed) {
        QS_EACH(const drl_refob, x, facts)
            if (x->created && x->target == b && (x->owner != b || x->sent != x->received))
                return false;
        return true;
    }
    qs_map store = {0};
    QS_PUT(host, drl_snapshot, &store, b)->facts = *facts;
    const qs_set alone = QS_KEYS(host, drl_snapshot, &store);
    return !drl_first_irrelevant(&store, &alone, is_literal(world));
}

static bool lonely_are_garbage(qs_host *host, const qs_world *world, bool as_printed)
{
    const qs_map unreleased = refobs_unreleased(host, world);
    const qs_set garbage = refobs_terminated(host, world, &unreleased);
    QS_ACTORS(b, world) {
        if (refobs_actor(world, b)->status != DRL_IDLE || !looks_lonely(host, world, b, as_printed))
            continue;
        QS_EACH(const drl_refob, x, &unreleased)
            if (x->target == b && x->owner != b)
                return qs_refute(host, "%s's own facts say that it is garbage, but %s is unreleased",
                                 qs_name(host, b), refobs_name(host, x));
        if (!qs_has(&garbage, b))
            return qs_refute(host,
                             "%s's own facts say that it is garbage, but it can still receive a message",
                             qs_name(host, b));
    }
    return true;
}

static bool simple_garbage(qs_host *host, const qs_world *world)
{
    return lonely_are_garbage(host, world, false);
}

static bool printed_simple_garbage(qs_host *host, const qs_world *world)
{
    return lonely_are_garbage(host, world, true);
}

static bool sound(qs_host *host, const qs_world *world)
{
    const qs_set found = finalized(host, world);
    const qs_set garbage = qs_size(&found) ? terminated(host, world) : found;
    QS_MEMBERS(a, &found)
        if (!qs_has(&garbage, a))
            return qs_refute(host, "the snapshots of %s are finalized, but %s is not terminated",
                             qs_set_name(host, &found), qs_name(host, a));
    return true;
}

static bool complete(qs_host *host, const qs_world *world)
{
    const qs_map unreleased = refobs_unreleased(host, world), store = store_of(host, world);
    qs_set due = refobs_terminated(host, world, &unreleased);
    QS_ACTORS(a, world)
        if (!is_current(refobs_actor(world, a)))
            qs_remove(host, &due, a);
    for (size_t before = SIZE_MAX; qs_size(&due) < before;) {
        before = qs_size(&due);
        QS_EACH(const drl_refob, x, &unreleased)
            if (!qs_has(&due, x->owner))
                qs_remove(host, &due, x->target);
    }
    const drl_refob *x = drl_first_irrelevant(&store, &due, is_literal(world));
    return !x ||
           qs_refute(
               host,
               "%s are terminated, with current snapshots, but those are not finalized: %s is irrelevant",
               qs_set_name(host, &due), refobs_name(host, x));
}

static bool finds_all(qs_host *host, const qs_world *world, const char *method, const qs_set *found)
{
    const qs_set all = finalized(host, world);
    return (qs_size(found) == qs_size(&all) && qs_subset(found, &all)) ||
           qs_refute(host, "%s gives %s, but the union of the finalized subsets is %s", method,
                     qs_set_name(host, found), qs_set_name(host, &all));
}

static bool maximum(qs_host *host, const qs_world *world)
{
    const qs_map store = store_of(host, world);
    const qs_set by_chains = drl_maximum_finalized(host, &store),
                 by_closure = drl_finalized_union(host, &store, is_literal(world));
    return finds_all(host, world, "following chains", &by_chains) &&
           finds_all(host, world, "the closure used for large stores", &by_closure);
}

static bool printed_maximum(qs_host *host, const qs_world *world)
{
    const qs_map store = store_of(host, world);
    const qs_set pruned = drl_prune(host, &store);
    return finds_all(host, world, "pruning", &pruned);
}

static bool is_consistent(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world) {
        const drl_actor *actor = refobs_actor(world, a);
        if (qs_size(&actor->snapshot) && !actor->has_snapshot)
            return qs_refute(host, "%s has a snapshot, but not has_snapshot", qs_name(host, a));
        for (int which = 0; which < 2; which++)
            QS_EACH(const drl_refob, x, which ? &actor->snapshot : &actor->facts)
                if (((x->active || x->sent) && x->owner != a) ||
                    ((x->created || x->released || x->received) && x->target != a) ||
                    (x->using && qs_token_creator(x->token) != a))
                    return qs_refute(host,
                                     "%s holds a fact about %s that only its owner, target or creator can",
                                     qs_name(host, a), refobs_name(host, x));
    }
    QS_EACH(const drl_refob, x, &((const drl_external *)qs_state_of(world, QS_SERVICE))->lost)
        if (x->target == QS_SERVICE)
            return qs_refute(host, "the lost refob %s has E as its target", qs_name(host, x->token));
    return true;
}

static void draw(qs_host *host, const qs_world *world)
{
    const qs_map unreleased = refobs_unreleased(host, world);
    const qs_set garbage = refobs_terminated(host, world, &unreleased), found = finalized(host, world);
    if (world->model->bounds[DRL_EXTERNAL])
        qs_draw_node(host, QS_TRUTH, QS_SERVICE, QS_LOOK_ROOT, NULL);
    QS_ACTORS(a, world) {
        const drl_actor *actor = refobs_actor(world, a);
        qs_draw_node(host, QS_TRUTH, a, actor->status == DRL_BUSY ? QS_LOOK_ACTIVE : QS_LOOK_BLOCKED,
                     qs_has(&garbage, a) ? "terminated" : NULL);
        if (actor->has_snapshot)
            drl_draw_snapshot(host, a, &actor->snapshot,
                              qs_has(&found, a)   ? "finalized"
                              : is_current(actor) ? NULL
                                                  : "stale");
    }
    QS_EACH(const drl_refob, x, &unreleased)
        qs_draw_edge(host, QS_TRUTH, x->owner, x->target, qs_name(host, x->token));
}

static void hide_snapshot(qs_host *host, void *state)
{
    drl_actor *actor = state;
    actor->has_snapshot = actor->next_token = 0;
    qs_clear(host, &actor->snapshot);
}

static void show_snapshot(qs_host *host, void *state)
{
    (void)host;
    drl_actor *actor = state;
    *actor = (drl_actor){.has_snapshot = actor->has_snapshot, .snapshot = actor->snapshot};
}

/* Of an actor that `complete` cannot count as due, only the refobs that it keeps unreleased matter. */
static void show_what_is_due(qs_host *host, void *state)
{
    drl_actor *actor = state, shown = {DRL_BUSY};
    if (actor->status == DRL_IDLE && is_current(actor))
        return;
    QS_EACH(const drl_refob, x, &actor->facts)
        if ((x->active && x->target != x->owner && x->target != QS_SERVICE) || x->owner == QS_SERVICE)
            drl_about(host, &shown.facts, x->token, x->owner, x->target)->active = true;
    *actor = shown;
}

static bool hide_counts(qs_host *host, qs_ref to, void *message)
{
    (void)host, (void)to;
    ((drl_message *)message)->count = 0;
    return true;
}

static void hide_external(qs_host *host, void *state)
{
    (void)host;
    *(drl_external *)state = (drl_external){0};
}

static bool hide_message(qs_host *host, qs_ref to, void *message)
{
    (void)host, (void)to, (void)message;
    return false;
}

enum { FACTS = QS_BIT(0), STORE = QS_BIT(1), DUE = QS_BIT(2) };

static const qs_view views[] = {
    {"facts", hide_snapshot, .blur_message = hide_counts, .digest = terminated},
    {"store", show_snapshot, hide_external, hide_message, .digest = finalized},
    {"due", show_what_is_due, .blur_message = hide_counts},
    {0},
};

static const qs_property properties[] = {
    {"undelivered", "every message in flight travels along an unreleased refob (Lemma 10)", undelivered, true,
     .views = FACTS},
    {"chain", "a chain leads from each actor's facts to every unreleased refob to it (Lemma 2)", chain, true,
     .views = FACTS},
    {"simple-garbage", "an idle actor whose own facts are finalized is terminated (Theorem 3)",
     simple_garbage, true, .views = FACTS},
    {"sound", "every actor of a finalized set of snapshots is terminated (Theorem 7)", sound, true,
     .views = FACTS | STORE},
    {"complete", "current snapshots of terminated actors are finalized (Lemma 8)", complete, true,
     .views = DUE},
    {"maximum", "following chains finds the union of the finalized subsets", maximum, true, .views = STORE},
    {"printed-simple-garbage", "simple-garbage with the condition that the paper's Theorem 3 prints",
     printed_simple_garbage, .views = FACTS},
    {"printed-maximum", "the pruning of the paper's section 6 finds the union of the finalized subsets",
     printed_maximum, .views = STORE},
    {0},
};

const qs_spec qs_drl = {QS_INTERFACE_VERSION, &qs_drl_protocol,   properties, views,
                        refobs_need_history,  refobs_record_loss, draw,       "the aggregator's view",
                        &qs_drl_reducible,    is_consistent};
