#include "properties/finalized.h"

#include <inttypes.h>

/* Whether x, an entry of one of the subset's snapshots, must be relevant. Only a target holds Released. */
static bool must_be_relevant(const qs_map *store, const qs_set *subset, const drl_refob *x,
                             bool to_the_letter)
{
    if (!(x->created || x->using) || !qs_has(subset, x->target))
        return false;
    const drl_refob *witness = to_the_letter ? x : drl_fact(store, x->target, x->token);
    return !witness || !witness->released;
}

static bool counts_match(const qs_map *store, const drl_refob *x)
{
    const drl_refob *held = drl_fact(store, x->owner, x->token),
                    *heard = drl_fact(store, x->target, x->token);
    return held && held->active && held->sent == (heard ? heard->received : 0);
}

const drl_refob *drl_first_irrelevant(const qs_map *store, const qs_set *subset, bool to_the_letter)
{
    QS_MEMBERS(a, subset) {
        const drl_snapshot *snapshot = QS_GET(const drl_snapshot, store, a);
        QS_EACH(const drl_refob, x, &snapshot->facts)
            if (must_be_relevant(store, subset, x, to_the_letter) &&
                !(qs_has(subset, x->owner) && counts_match(store, x)))
                return x;
    }
    return NULL;
}

/* More snapshots never excuse a refob, so an irrelevant one whose owner is outside forces that owner in. An
 * actor is in some finalized subset exactly if the least set forced from it is finalized. */
qs_set drl_finalized_union(qs_host *host, const qs_map *store, bool to_the_letter)
{
    qs_set all = {0};
    QS_EACH(const drl_snapshot, seed, store) {
        if (qs_has(&all, seed->actor))
            continue;
        qs_set forced = {0};
        qs_add(host, &forced, seed->actor);
        const drl_refob *x;
        while ((x = drl_first_irrelevant(store, &forced, to_the_letter)) && counts_match(store, x))
            qs_add(host, &forced, x->owner);
        if (!x)
            qs_add_all(host, &all, &forced);
        qs_clear(host, &forced);
    }
    return all;
}

qs_set drl_finalized_union_by_force(qs_host *host, const qs_map *store, bool to_the_letter)
{
    qs_set all = {0};
    for (uint64_t members = 1; members >> qs_size(store) == 0; members++) {
        qs_set subset = {0};
        for (size_t at = 0; at < qs_size(store); at++)
            if (members >> at & 1)
                qs_add(host, &subset, qs_key_at(store, sizeof(drl_snapshot), at));
        if (!drl_first_irrelevant(store, &subset, to_the_letter))
            qs_add_all(host, &all, &subset);
        qs_clear(host, &subset);
    }
    return all;
}

void drl_draw_snapshot(qs_host *host, qs_ref actor, const qs_map *facts, const char *note)
{
    qs_draw_node(host, QS_BELIEF, actor, QS_LOOK_BLOCKED, note);
    QS_EACH(const drl_refob, x, facts)
        if (!x->released && x->owner != x->target)
            qs_draw_edge(host, QS_BELIEF, x->owner, x->target, x->active ? qs_name(host, x->token) : NULL);
}
