/* The detector of mac-weighted and orca-mac. */
#ifndef QS_MODEL_WEIGHTED_DETECTOR_H
#define QS_MODEL_WEIGHTED_DETECTOR_H

#include "model/mac/tables.h"
#include "model/orca/ledger.h"
#include "model/weighted/state.h"

/* Each member's count is the sum of the weights that members hold on it. */
static inline bool weighted_is_closed(qs_host *host, const mac_detector *k, const qs_set *actors)
{
    qs_map unexplained = {0};
    QS_MEMBERS(a, actors)
        QS_PUT(host, qs_count, &unexplained, a);
    QS_EACH(qs_count, own, &unexplained) {
        qs_give_way(host);
        const mac_perception *holder = QS_GET(const mac_perception, &k->perceived, own->key);
        own->count += holder->count;
        QS_EACH(const qs_count, held, &holder->external) {
            qs_count *member = QS_GET(qs_count, &unexplained, held->key);
            if (member)
                member->count -= held->count;
        }
    }
    bool is_closed = true;
    QS_EACH(const qs_count, member, &unexplained)
        is_closed = is_closed && member->count == 0;
    qs_clear(host, &unexplained);
    return is_closed;
}

static inline bool weighted_detect(qs_host *host, weighted_detector *k, const qs_set *actors)
{
    QS_REQUIRE(host, qs_size(actors) > 0, "the set is empty");
    QS_REQUIRE(host, mac_perceives_all(host, &k->tables, actors),
               "a member is not in the perceived topology");
    QS_REQUIRE(host, !mac_any_pending(&k->tables, actors), "a member is already in a perceived cycle");
    QS_REQUIRE(host, weighted_is_closed(host, &k->tables, actors), "the set is not closed");
    QS_EFFECT(host);
    const qs_ref token = mac_open_cycle(host, &k->tables, actors, qs_variant(host, WEIGHTED_NO_CONFIRM));
    if (qs_variant(host, WEIGHTED_NO_CONFIRM))
        return true;
    QS_MEMBERS(a, actors)
        qs_send(host, a, &(orca_message){.kind = WEIGHTED_CNF, .token = token});
    return true;
}

static inline bool weighted_collect(qs_host *host, weighted_detector *k, qs_ref token)
{
    const mac_cycle *cycle = QS_GET(const mac_cycle, &k->tables.cycles, token);
    QS_REQUIRE(host, cycle, "no perceived cycle has that token");
    QS_REQUIRE(host, qs_size(&cycle->confirmed) == qs_size(&cycle->members), "a member has not confirmed");
    QS_REQUIRE(host, mac_perceives_all(host, &k->tables, &cycle->members),
               "a member is not in the perceived topology");
    QS_EFFECT(host);
    if (qs_size(&cycle->members) > 1)
        qs_witness(host, WEIGHTED_CYCLE_COLLECTED);
    orca_batch decs = {.kind = ORCA_DEC, .gathers = true};
    QS_MEMBERS(a, &cycle->members) {
        qs_give_way(host);
        const mac_perception *entry = QS_GET(const mac_perception, &k->tables.perceived, a);
        QS_EACH(const qs_count, held, &entry->external)
            if (!qs_has(&cycle->members, qs_owner(host, held->key)))
                orca_batch_add(host, &decs, held->key, held->count);
    }
    orca_batch_send(host, &decs);
    QS_MEMBERS(a, &cycle->members) {
        mac_forget_actor(host, &k->tables, a);
        qs_remove(host, &k->contacted, a);
        qs_free_owned(host, a);
        qs_collect(host, a);
    }
    mac_forget_cycle(host, &k->tables, token);
    return true;
}

/* Two variants ask the actors that a BLK names, and that are not known to be blocked, for a sign of life. */
static inline void weighted_probe(qs_host *host, weighted_detector *k, const orca_message *blk)
{
    if (qs_variant(host, WEIGHTED_PROBE_CONTACTED))
        qs_add(host, &k->contacted, blk->actor);
    else if (!qs_variant(host, WEIGHTED_PROBE_HEARD))
        return;
    QS_EACH(const qs_count, held, &blk->counts)
        if (qs_is_actor(held->key) && !QS_GET(const mac_perception, &k->tables.perceived, held->key) &&
            (qs_variant(host, WEIGHTED_PROBE_HEARD) || qs_has(&k->contacted, held->key)))
            qs_send(host, held->key, &(orca_message){.kind = WEIGHTED_CNF});
}

static inline bool weighted_recvblk(qs_host *host, weighted_detector *k, orca_message *blk)
{
    QS_EFFECT(host);
    weighted_probe(host, k, blk);
    mac_perceive(host, &k->tables, blk->actor, blk->count, &blk->counts);
    return true;
}

static inline bool weighted_recvunb(qs_host *host, weighted_detector *k, const orca_message *unb)
{
    QS_EFFECT(host);
    mac_forget_actor(host, &k->tables, unb->actor);
    if (mac_cancel_cycles(host, &k->tables, unb->actor))
        qs_witness(host, WEIGHTED_CYCLE_CANCELLED);
    return true;
}

static inline bool weighted_recvupd(qs_host *host, weighted_detector *k, const orca_message *upd)
{
    QS_EFFECT(host);
    mac_perception *entry = QS_GET(mac_perception, &k->tables.perceived, upd->actor);
    if (entry)
        entry->count = upd->count;
    qs_witness(host, WEIGHTED_UPDATED);
    if (mac_cancel_cycles(host, &k->tables, upd->actor))
        qs_witness(host, WEIGHTED_CYCLE_CANCELLED);
    return true;
}

static inline bool weighted_recvack(qs_host *host, weighted_detector *k, const orca_message *ack)
{
    QS_EFFECT(host);
    mac_confirm(host, &k->tables, ack->actor, ack->token);
    return true;
}

#endif
