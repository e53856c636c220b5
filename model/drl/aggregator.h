/* Finding the finalized snapshots of a store. Both functions make a constant number of map operations for
 * each fact, and return a set that the caller clears. */
#ifndef QS_MODEL_DRL_AGGREGATOR_H
#define QS_MODEL_DRL_AGGREGATOR_H

#include "model/drl/facts.h"

static inline bool drl_is_released(const qs_map *store, const drl_refob *x)
{
    const drl_refob *at_target = drl_fact(store, x->target, x->token);
    return at_target && at_target->released;
}

static inline bool drl_is_relevant(const qs_map *store, const drl_refob *x)
{
    const drl_refob *at_owner = drl_fact(store, x->owner, x->token),
                    *at_target = drl_fact(store, x->target, x->token);
    return at_owner && at_owner->active && at_owner->sent == (at_target ? at_target->received : 0);
}

/* The CreatedUsing facts, as a forest: each refob lists those that were created using it. */
typedef struct drl_lineage {
    qs_ref token;
    qs_ref first_child, next_sibling;
} drl_lineage;

static inline qs_map drl_index_lineage(qs_host *host, const qs_map *store)
{
    qs_map lineage = {0};
    QS_EACH(const drl_snapshot, snapshot, store) {
        QS_EACH(const drl_refob, z, &snapshot->facts) {
            if (!z->using)
                continue;
            drl_lineage *parent = QS_PUT(host, drl_lineage, &lineage, z->using);
            const qs_ref sibling = parent->first_child;
            parent->first_child = z->token;
            QS_PUT(host, drl_lineage, &lineage, z->token)->next_sibling = sibling;
        }
    }
    return lineage;
}

/* Follows every chain that starts in the snapshot, and adds its refobs to `chained`. False at the first that
 * is irrelevant. `pending` holds pairs: an actor whose snapshot shows a refob created, and its token. */
static inline bool drl_follow_chains(qs_host *host, const qs_map *store, const qs_map *lineage,
                                     const drl_snapshot *snapshot, qs_set *chained, qs_stack *pending)
{
    pending->count = 0;
    QS_EACH(const drl_refob, x, &snapshot->facts) {
        if (x->created && x->target == snapshot->actor) {
            qs_push(host, pending, x->token);
            qs_push(host, pending, snapshot->actor);
        }
    }
    for (qs_ref knower; (knower = qs_pop(pending)) != QS_NONE;) {
        const drl_refob *y = drl_fact(store, knower, qs_pop(pending));
        if (!y || drl_is_released(store, y) || !qs_add(host, chained, y->token))
            continue;
        if (!drl_is_relevant(store, y))
            return false;
        const drl_lineage *family = QS_GET(const drl_lineage, lineage, y->token);
        for (qs_ref z = family ? family->first_child : QS_NONE; z;
             z = QS_GET(const drl_lineage, lineage, z)->next_sibling) {
            qs_push(host, pending, z);
            qs_push(host, pending, y->owner);
        }
    }
    return true;
}

/* The maximum finalized subset. Only refobs that have a chain count, so a stale snapshot cannot spoil others.
 */
static inline qs_set drl_maximum_finalized(qs_host *host, const qs_map *store)
{
    qs_map lineage = drl_index_lineage(host, store);
    qs_set finalized = {0}, chained = {0};
    qs_stack pending = {0}, removed = {0};
    QS_EACH(const drl_snapshot, snapshot, store)
        if (drl_follow_chains(host, store, &lineage, snapshot, &chained, &pending))
            qs_add(host, &finalized, snapshot->actor);
        else
            qs_push(host, &removed, snapshot->actor);
    for (qs_ref a; (a = qs_pop(&removed)) != QS_NONE;) {
        const drl_snapshot *snapshot = QS_GET(const drl_snapshot, store, a);
        QS_EACH(const drl_refob, x, &snapshot->facts) {
            if (x->active && qs_has(&chained, x->token) && qs_has(&finalized, x->target)) {
                qs_remove(host, &finalized, x->target);
                qs_push(host, &removed, x->target);
            }
        }
    }
    qs_clear(host, &lineage);
    qs_clear(host, &chained);
    qs_stack_clear(host, &pending);
    qs_stack_clear(host, &removed);
    return finalized;
}

/* Whether a snapshot that is still in `left` shows x created. Only its target and its creator can. */
static inline bool drl_is_shown(const qs_map *store, const qs_set *left, const qs_map *creators,
                                const drl_refob *x)
{
    const drl_refob *at_target = drl_fact(store, x->target, x->token);
    const drl_lineage *made = QS_GET(const drl_lineage, creators, x->token);
    return (at_target && at_target->created) || (made && qs_has(left, made->first_child));
}

/* The paper's pruning: remove all targets of irrelevant refobs at once, and repeat. After the first round,
 * only a refob whose owner has just gone can be newly irrelevant. */
static inline qs_set drl_prune(qs_host *host, const qs_map *store)
{
    qs_set left = {0};
    qs_map creators = {0}; /* of drl_lineage, with the holder of the CreatedUsing fact as `first_child` */
    qs_stack doomed = {0}, removed = {0};
    QS_EACH(const drl_snapshot, snapshot, store) {
        qs_add(host, &left, snapshot->actor);
        QS_EACH(const drl_refob, x, &snapshot->facts) {
            if (x->using)
                QS_PUT(host, drl_lineage, &creators, x->token)->first_child = snapshot->actor;
            if ((x->created || x->using) && !drl_is_released(store, x) && !drl_is_relevant(store, x))
                qs_push(host, &doomed, x->target);
        }
    }
    while (doomed.count) {
        for (qs_ref b; (b = qs_pop(&doomed)) != QS_NONE;) {
            if (qs_has(&left, b))
                qs_push(host, &removed, b);
            qs_remove(host, &left, b);
        }
        for (qs_ref a; (a = qs_pop(&removed)) != QS_NONE;) {
            const drl_snapshot *snapshot = QS_GET(const drl_snapshot, store, a);
            QS_EACH(const drl_refob, x, &snapshot->facts)
                if (x->active && drl_is_shown(store, &left, &creators, x) && !drl_is_released(store, x))
                    qs_push(host, &doomed, x->target);
        }
    }
    qs_clear(host, &creators);
    qs_stack_clear(host, &doomed);
    qs_stack_clear(host, &removed);
    return left;
}

#endif
