/* Pony's rules for the cycle detector. */
#include "model/pony/views.h"

QS_BUDGET(reprobes, 0, "probes of an actor that was probed already, and has not reported since");

QS_STEP_WITNESS(reaped, "the detector freed an actor of count 0");
QS_STEP_WITNESS(cycle_freed, "the detector freed a cycle");
QS_STEP_WITNESS(cycle_cancelled, "a pending cycle was cancelled");

static void note_use(pony_detector *k, qs_ref actor)
{
    if (!k->misused && qs_has(&k->freed, actor))
        k->misused = actor;
}

static void free_actor(qs_host *host, pony_detector *k, qs_ref actor)
{
    note_use(k, actor);
    if (qs_add(host, &k->freed, actor))
        qs_collect(host, actor);
}

static void cancel_cycles(qs_host *host, pony_detector *k, qs_ref actor)
{
    const qs_set tokens = QS_KEYS(host, pony_cycle, &k->cycles);
    QS_FOR(token, &tokens) {
        const qs_set members = QS_GET(const pony_cycle, &k->cycles, token)->members;
        if (!qs_has(&members, actor))
            continue;
        QS_ERASE(host, pony_cycle, &k->cycles, token);
        qs_observe(host, cycle_cancelled);
        QS_FOR(member, &members)
            if (pony_has_repair(host, rescan) && member != actor && pony_view_in_table(k, member))
                QS_PUT(host, pony_view, &k->views, member)->waiting = true;
    }
}

static void reap(qs_host *host, pony_detector *k, const BLOCK_message *block)
{
    qs_set alone = {0};
    qs_add(host, &alone, block->actor);
    cancel_cycles(host, k, block->actor);
    qs_pony_remove_views(host, k, &alone, !pony_has_repair(host, blank_view));
    QS_EACH(const qs_count, held, &block->weights) {
        note_use(k, held->key);
        QS_SEND(host, held->key, RELEASE, held->count);
    }
    free_actor(host, k, block->actor);
    qs_observe(host, reaped);
}

static void apply_late_weights(qs_host *host, pony_detector *k, qs_ref actor)
{
    const pony_view *view = QS_GET(const pony_view, &k->views, actor);
    if (!view || !view->unapplied.is_set)
        return;
    const qs_counts weights = view->unapplied.value;
    QS_PUT(host, pony_view, &k->views, actor)->unapplied.is_set = false;
    qs_pony_apply_weights(host, k, actor, weights);
}

QS_RECEIVE(RECVBLOCK, pony_detector, k, BLOCK, block,
           "frees an actor of count 0, and otherwise updates its view", .is_housekeeping = true)
{
    if (block->count == 0) {
        reap(host, k, block);
        return;
    }
    apply_late_weights(host, k, block->actor);
    pony_view *view = QS_PUT(host, pony_view, &k->views, block->actor);
    *view = (pony_view){block->actor, block->count, view->edges, .blocked = true, .waiting = true};
    if (qs_is_variant(host, late_delta)) {
        view->unapplied.is_set = true;
        view->unapplied.value = block->weights;
    } else {
        qs_pony_apply_weights(host, k, block->actor, block->weights);
    }
    cancel_cycles(host, k, block->actor);
}

QS_RECEIVE(RECVUNBLOCK, pony_detector, k, UNBLOCK, unblock, "unblocks the view, and cancels its cycle",
           .is_housekeeping = true)
{
    note_use(k, unblock->actor);
    pony_view *view = QS_PUT(host, pony_view, &k->views, unblock->actor);
    view->blocked = view->waiting = false;
    /* No scan reads the count of a view that is not blocked. */
    view->count = 0;
    cancel_cycles(host, k, unblock->actor);
}

static void free_cycle(qs_host *host, pony_detector *k, const qs_set *members)
{
    QS_FOR(member, members) {
        const pony_view *view = pony_view_in_table(k, member);
        QS_EACH(const qs_count, edge, view ? &view->edges : &(const qs_counts){0})
            if (!qs_has(members, edge->key) && pony_view_in_table(k, edge->key))
                QS_SEND(host, edge->key, RELEASE, edge->count);
        free_actor(host, k, member);
    }
    qs_pony_remove_views(host, k, members, !pony_has_repair(host, blank_view));
    qs_observe(host, cycle_freed);
}

QS_RECEIVE(RECVACK, pony_detector, k, ACK, ack,
           "counts it, and frees the cycle once every member has confirmed", .is_housekeeping = true)
{
    if (!QS_GET(const pony_cycle, &k->cycles, ack->token))
        return;
    pony_cycle *cycle = QS_PUT(host, pony_cycle, &k->cycles, ack->token);
    const qs_set members = cycle->members;
    if (++cycle->acks < (qs_int)qs_size(&members))
        return;
    QS_ERASE(host, pony_cycle, &k->cycles, ack->token);
    free_cycle(host, k, &members);
}

static void probe(qs_host *host, pony_detector *k, bool again)
{
    qs_set candidates = {0};
    QS_EACH(const pony_view, view, &k->views)
        if (!view->removed && !view->blocked && view->probed == again)
            qs_add(host, &candidates, view->actor);
    const qs_ref actor = qs_pick(host, &candidates);
    QS_PUT(host, pony_view, &k->views, actor)->probed = true;
    note_use(k, actor);
    QS_SEND(host, actor, ISBLOCKED);
}

QS_RULE(PROBE, pony_detector, k, "asks an actor whose view is not blocked whether it is",
        .is_housekeeping = true)
{
    probe(host, k, false);
}

QS_RULE(REPROBE, pony_detector, k, "asks it again", .spends = reprobes)
{
    probe(host, k, true);
}

static qs_set waiting_views(qs_host *host, const pony_detector *k)
{
    qs_set waiting = {0};
    QS_EACH(const pony_view, view, &k->views)
        if (view->waiting)
            qs_add(host, &waiting, view->actor);
    return waiting;
}

static void ask_to_confirm(qs_host *host, pony_detector *k, const qs_set *members)
{
    QS_EACH(const pony_cycle, cycle, &k->cycles)
        QS_FOR(member, members)
            if (qs_has(&cycle->members, member) && pony_view_in_table(k, member))
                qs_refute(host, "%s is in two pending cycles", qs_name(host, member));
    const qs_ref token = qs_mint(host, &k->next_token);
    QS_PUT(host, pony_cycle, &k->cycles, token)->members = *members;
    QS_FOR(member, members) {
        note_use(k, member);
        QS_SEND(host, member, CONF, token);
    }
}

QS_RULE(SCAN, pony_detector, k,
        "scans from each waiting view, in any order, and sends CONF to what seems garbage",
        .is_housekeeping = true)
{
    qs_set waiting = waiting_views(host, k);
    QS_GUARD(host, qs_size(&waiting) > 0);
    const qs_set viewed = qs_is_variant(host, late_delta) ? QS_KEYS(host, pony_view, &k->views) : (qs_set){0};
    QS_FOR(actor, &viewed)
        if (QS_GET(const pony_view, &k->views, actor)->blocked)
            apply_late_weights(host, k, actor);
    for (; qs_size(&waiting) > 0; waiting = waiting_views(host, k)) {
        const qs_set members = qs_pony_scan(host, k, qs_pick(host, &waiting));
        if (qs_size(&members) > 0)
            ask_to_confirm(host, k, &members);
    }
}

const qs_definition qs_pony_rules = {"pony", .base = &qs_pony_actor_rules,
                                     .declarations = QS_DECLARATIONS(reprobes, reaped, cycle_freed,
                                                                     cycle_cancelled, RECVBLOCK, RECVUNBLOCK,
                                                                     RECVACK, PROBE, REPROBE, SCAN)};
