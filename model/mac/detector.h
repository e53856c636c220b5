/* MAC's rules for the cycle detector κ. */
#ifndef QS_MODEL_MAC_DETECTOR_H
#define QS_MODEL_MAC_DETECTOR_H

#include "model/mac/tables.h"

/* Every entry of PT that refers to a member is a member, and they are as many as that member's count. */
static inline bool mac_is_closed(qs_host *host, const mac_detector *k, const qs_set *actors)
{
    qs_map surplus = {0};
    bool closed = true;
    QS_EACH(const mac_perception, holder, &k->perceived) {
        qs_give_way(host);
        const bool inside = qs_has(actors, holder->actor);
        if (inside)
            qs_count_add(host, &surplus, holder->actor, holder->count);
        QS_MEMBERS(b, &holder->external) {
            if (!qs_has(actors, b))
                continue;
            closed = closed && inside;
            qs_count_add(host, &surplus, b, -1);
        }
    }
    closed = closed && qs_size(&surplus) == 0;
    qs_clear(host, &surplus);
    return closed;
}

static inline bool mac_detect(qs_host *host, mac_detector *k, const qs_set *actors)
{
    QS_REQUIRE(host, qs_size(actors) > 0, "the set is empty");
    QS_REQUIRE(host, mac_perceives_all(host, k, actors), "a member is not in the perceived topology");
    QS_REQUIRE(host, qs_variant(host, MAC_PRINTED_OVERLAP) || !mac_any_pending(k, actors),
               "a member is already in a perceived cycle");
    QS_REQUIRE(host, mac_is_closed(host, k, actors), "the set is not closed");
    QS_EFFECT(host);
    const qs_ref token = mac_open_cycle(host, k, actors, qs_variant(host, MAC_NO_CONFIRM));
    if (qs_variant(host, MAC_NO_CONFIRM))
        return true;
    QS_MEMBERS(a, actors)
        qs_send(host, a, &(mac_message){.kind = MAC_CNF, .token = token});
    return true;
}

static inline bool mac_collect(qs_host *host, mac_detector *k, qs_ref token)
{
    const mac_cycle *cycle = QS_GET(const mac_cycle, &k->cycles, token);
    QS_REQUIRE(host, cycle, "no perceived cycle has that token");
    QS_REQUIRE(host, qs_size(&cycle->confirmed) == qs_size(&cycle->members), "a member has not confirmed");
    QS_REQUIRE(host, mac_perceives_all(host, k, &cycle->members),
               "a member is not in the perceived topology");
    QS_EFFECT(host);
    qs_witness(host, qs_size(&cycle->members) > 1 ? MAC_CYCLE_COLLECTED : MAC_ONE_COLLECTED);
    QS_MEMBERS(a, &cycle->members) {
        const mac_perception *entry = QS_GET(const mac_perception, &k->perceived, a);
        QS_MEMBERS(b, &entry->external)
            if (!qs_has(&cycle->members, b))
                qs_send(host, b, &(mac_message){.kind = MAC_DEC});
        mac_forget_actor(host, k, a);
        qs_collect(host, a);
    }
    mac_forget_cycle(host, k, token);
    return true;
}

static inline bool mac_recvblk(qs_host *host, mac_detector *k, mac_message *blk)
{
    QS_EFFECT(host);
    mac_perceive(host, k, blk->actor, blk->count, &blk->actors);
    return true;
}

static inline bool mac_recvunb(qs_host *host, mac_detector *k, const mac_message *unb)
{
    QS_EFFECT(host);
    mac_forget_actor(host, k, unb->actor);
    if (mac_cancel_cycles(host, k, unb->actor))
        qs_witness(host, MAC_CYCLE_CANCELLED);
    return true;
}

static inline bool mac_recvack(qs_host *host, mac_detector *k, const mac_message *ack)
{
    QS_EFFECT(host);
    if (!mac_confirm(host, k, ack->actor, ack->token))
        qs_witness(host, MAC_STALE_ACK);
    return true;
}

#endif
