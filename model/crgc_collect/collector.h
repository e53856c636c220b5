/* crgc-collect's rules for the collector. */
#ifndef QS_MODEL_CRGC_COLLECT_COLLECTOR_H
#define QS_MODEL_CRGC_COLLECT_COLLECTOR_H

#include "model/crgc_collect/state.h"

static inline bool crgcc_recvsnapshot(qs_host *host, crgcc_collector *g, const crgcc_message *snapshot)
{
    QS_EFFECT(host);
    crgcc_shadow *sender = QS_PUT(host, crgcc_shadow, &g->shadows, snapshot->sender);
    sender->has_reported = true;
    sender->undelivered -= snapshot->received;
    QS_EACH(const crgcc_shadow, change, &snapshot->changes) {
        crgcc_shadow *shadow = QS_PUT(host, crgcc_shadow, &g->shadows, change->actor);
        shadow->undelivered += change->undelivered;
        shadow->is_announced |= change->is_announced;
        QS_EACH(const qs_count, held, &change->holds)
            qs_count_add(host, &shadow->holds, held->key, held->count);
    }
    return true;
}

/* Whether the sums show that a report about the actor is still to come. */
static inline bool crgcc_may_be_busy(const qs_host *host, const crgcc_shadow *shadow)
{
    QS_EACH(const qs_count, held, &shadow->holds)
        if (held->count < 0)
            return true;
    return !shadow->has_reported || !shadow->is_announced ||
           (shadow->undelivered && !qs_variant(host, CRGCC_NO_COUNTS));
}

/* The actors that may be busy, and all that those hold. The caller clears it. */
static inline qs_set crgcc_live(qs_host *host, const crgcc_collector *g)
{
    qs_set live = {0};
    qs_stack pending = {0};
    QS_EACH(const crgcc_shadow, shadow, &g->shadows) {
        qs_give_way(host);
        if (crgcc_may_be_busy(host, shadow))
            qs_push(host, &pending, shadow->actor);
    }
    for (qs_ref a; (a = qs_pop(&pending)) != QS_NONE;) {
        const crgcc_shadow *shadow = QS_GET(const crgcc_shadow, &g->shadows, a);
        if (shadow && qs_add(host, &live, a))
            QS_EACH(const qs_count, held, &shadow->holds)
                qs_push(host, &pending, held->key);
    }
    qs_stack_clear(host, &pending);
    return live;
}

static inline bool crgcc_destroy_all_but(qs_host *host, crgcc_collector *g, const qs_set *live)
{
    QS_REQUIRE(host, qs_size(live) < qs_size(&g->shadows), "no actor appears quiescent");
    QS_EFFECT(host);
    if (qs_size(&g->shadows) - qs_size(live) > 1)
        qs_witness(host, CRGCC_CYCLE_DESTROYED);
    qs_map all = qs_move(&g->shadows);
    QS_EACH(crgcc_shadow, shadow, &all) {
        qs_give_way(host);
        if (qs_has(live, shadow->actor)) {
            *QS_PUT(host, crgcc_shadow, &g->shadows, shadow->actor) = *shadow;
            continue;
        }
        qs_clear(host, &shadow->holds);
        qs_collect(host, shadow->actor);
    }
    qs_clear(host, &all);
    return true;
}

/* What the destroyed actors held needs no message, since only the collector counts it. */
static inline bool crgcc_destroy(qs_host *host, crgcc_collector *g)
{
    qs_set live = crgcc_live(host, g);
    const bool fired = crgcc_destroy_all_but(host, g, &live);
    qs_clear(host, &live);
    return fired;
}

#endif
