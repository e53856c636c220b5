/* What mac-weighted and orca-mac add to ORCA's rules for an actor. */
#ifndef QS_MODEL_WEIGHTED_ACTOR_H
#define QS_MODEL_WEIGHTED_ACTOR_H

#include "model/weighted/heap.h"

static inline void weighted_tell(qs_host *host, qs_int kind, qs_int count, qs_map counts, qs_ref token)
{
    qs_send(host, qs_service(host),
            &(orca_message){
                .kind = kind, .actor = qs_self(host), .count = count, .counts = counts, .token = token});
}

static inline bool weighted_recvapp(qs_host *host, weighted_actor *a, const orca_message *app)
{
    QS_EXPECT(host, a->orca.status == ORCA_IDLE, "the actor is busy");
    QS_EFFECT(host);
    if (a->told == WEIGHTED_BLOCKED) {
        a->told = WEIGHTED_UNBLOCKED;
        weighted_tell(host, WEIGHTED_UNB, 0, (qs_map){0}, QS_NONE);
    }
    orca_take_app(host, &a->orca, app,
                  qs_variant(host, WEIGHTED_SHALLOW_RECEIVE) ? ORCA_SHALLOW : weighted_send_tracing(host));
    return true;
}

/* RECVINC, with `sign` 1, and RECVDEC, with -1. A blocked actor stays so, and reports its new count. */
static inline bool weighted_recvcount(qs_host *host, weighted_actor *a, const orca_message *amounts,
                                      qs_int sign)
{
    QS_EXPECT(host, a->orca.status == ORCA_IDLE, "the actor is busy");
    QS_EFFECT(host);
    orca_count_amounts(host, &a->orca.rc, amounts, sign);
    if (a->told == WEIGHTED_BLOCKED && amounts->count && !qs_variant(host, WEIGHTED_SILENT_UPDATE))
        weighted_tell(host, WEIGHTED_UPD, a->orca.rc.count, (qs_map){0}, QS_NONE);
    return true;
}

static inline bool weighted_recvcnf(qs_host *host, const weighted_actor *a, const orca_message *cnf)
{
    QS_EXPECT(host, a->orca.status == ORCA_IDLE, "the actor is busy");
    QS_EFFECT(host);
    weighted_tell(host, WEIGHTED_ACK, 0, (qs_map){0}, cnf->token);
    return true;
}

/* A GC comes first, so the counts that the BLK reports stay true for as long as the actor is blocked. */
static inline bool weighted_block(qs_host *host, weighted_actor *a)
{
    QS_EXPECT(host, a->orca.status == ORCA_IDLE, "the actor is busy");
    QS_REQUIRE(host, a->told != WEIGHTED_BLOCKED, "the actor is already blocked");
    QS_REQUIRE(host, qs_queue_looks_empty(host), "the actor's queue is not empty");
    QS_EXPECT(host, weighted_has_released(host, a), "the actor has counts that a GC must release first");
    QS_EFFECT(host);
    qs_map held = {0};
    QS_EACH(const qs_count, entry, &a->orca.rc.counts)
        if (!orca_owns(host, entry->key))
            qs_count_add(host, &held, entry->key, entry->count);
    a->told = WEIGHTED_BLOCKED;
    weighted_tell(host, WEIGHTED_BLK, a->orca.rc.count, held, QS_NONE);
    return true;
}

/* Once it has sent a BLK, a CNF may be on its way to it at any time, even after its UNB. */
static inline bool weighted_free(qs_host *host, weighted_actor *a)
{
    QS_EXPECT(host, a->orca.status == ORCA_IDLE, "the actor is busy");
    QS_REQUIRE(host, a->orca.rc.count == 0, "the actor's count is not 0");
    QS_REQUIRE(host,
               a->told == WEIGHTED_NOTHING ||
                   (a->told == WEIGHTED_UNBLOCKED && qs_variant(host, WEIGHTED_FREE_AFTER_CONTACT)),
               "the actor has contacted the detector");
    QS_REQUIRE(host, qs_queue_looks_empty(host), "the actor's queue is not empty");
    QS_EFFECT(host);
    if (!qs_variant(host, WEIGHTED_FREE_WITHOUT_RELEASE))
        orca_release(host, &a->orca.rc, &(qs_set){0});
    orca_free_self(host);
    return true;
}

static inline void weighted_retire(qs_host *host, weighted_actor *a)
{
    orca_retire(host, &a->orca);
    a->told = WEIGHTED_NOTHING;
}

#endif
