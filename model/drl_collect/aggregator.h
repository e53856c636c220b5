/* drl-collect's rules for the aggregator. */
#ifndef QS_MODEL_DRL_COLLECT_AGGREGATOR_H
#define QS_MODEL_DRL_COLLECT_AGGREGATOR_H

#include "model/drl/aggregator.h"
#include "model/drl_collect/news.h"

static inline bool drlc_recvsnapshot(qs_host *host, drlc_aggregator *g, drlc_message *message)
{
    QS_EFFECT(host);
    drl_snapshot *snapshot = QS_PUT(host, drl_snapshot, &g->store, message->sender);
    qs_clear(host, &snapshot->facts);
    snapshot->facts = qs_move(&message->facts);
    return true;
}

static inline bool drlc_destroy_all(qs_host *host, drlc_aggregator *g, const qs_set *dead)
{
    QS_REQUIRE(host, qs_size(dead) > 0, "no snapshots are finalized");
    QS_EFFECT(host);
    if (qs_size(dead) > 1)
        qs_witness(host, DRLC_CYCLE_DESTROYED);
    qs_map batches = {0};
    QS_MEMBERS(a, dead) {
        drl_snapshot *snapshot = QS_GET(drl_snapshot, &g->store, a);
        QS_EACH(const drl_refob, x, &snapshot->facts)
            if (!qs_has(dead, x->target) && !qs_variant(host, DRLC_DESTROY_WITHOUT_RELEASE))
                drlc_owe(host, &batches, x, true);
        qs_clear(host, &snapshot->facts);
        QS_ERASE(host, drl_snapshot, &g->store, a);
        qs_collect(host, a);
    }
    QS_EACH(drlc_batch, batch, &batches) {
        qs_witness(host, DRLC_RELEASED_FOR_DEAD);
        drlc_send_news(host, batch, QS_NONE);
    }
    qs_clear(host, &batches);
    return true;
}

/* Destroys the maximum finalized subset, and sends the infos and releases that its members owed to others. */
static inline bool drlc_destroy(qs_host *host, drlc_aggregator *g)
{
    qs_set dead = drl_maximum_finalized(host, &g->store);
    const bool fired = drlc_destroy_all(host, g, &dead);
    qs_clear(host, &dead);
    return fired;
}

#endif
