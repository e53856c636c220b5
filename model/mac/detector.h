/* MAC's rules for the cycle detector κ. */
#ifndef QS_MODEL_MAC_DETECTOR_H
#define QS_MODEL_MAC_DETECTOR_H

#include "model/mac/state.h"

static inline bool mac_all_perceived(const mac_detector *k, const qs_set *actors)
{
    QS_MEMBERS(a, actors)
        if (!QS_GET(const mac_perception, &k->perceived, a))
            return false;
    return true;
}

static inline bool mac_any_pending(const mac_detector *k, const qs_set *actors)
{
    QS_EACH(const mac_cycle, cycle, &k->cycles)
        QS_MEMBERS(a, actors)
            if (qs_has(&cycle->members, a))
                return true;
    return false;
}

/* Every entry of PT that refers to a member is a member, and they are as many as that member's count. */
static inline bool mac_is_closed(qs_host *host, const mac_detector *k, const qs_set *actors)
{
    qs_map surplus = {0};
    bool closed = true;
    QS_EACH(const mac_perception, holder, &k->perceived) {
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

static inline void mac_forget_actor(qs_host *host, mac_detector *k, qs_ref a)
{
    mac_perception *entry = QS_GET(mac_perception, &k->perceived, a);
    if (!entry)
        return;
    qs_clear(host, &entry->external);
    QS_ERASE(host, mac_perception, &k->perceived, a);
}

static inline void mac_forget_cycle(qs_host *host, mac_detector *k, qs_ref token)
{
    mac_cycle *cycle = QS_GET(mac_cycle, &k->cycles, token);
    if (!cycle)
        return;
    qs_clear(host, &cycle->members);
    qs_clear(host, &cycle->confirmed);
    qs_clear(host, &cycle->misperceived);
    QS_ERASE(host, mac_cycle, &k->cycles, token);
}

static inline bool mac_detect(qs_host *host, mac_detector *k, const qs_set *actors)
{
    QS_EXPECT(host, qs_size(actors) > 0, "the set is empty");
    QS_EXPECT(host, mac_all_perceived(k, actors), "a member is not in the perceived topology");
    QS_EXPECT(host, qs_variant(host, MAC_PRINTED_OVERLAP) || !mac_any_pending(k, actors),
              "a member is already in a perceived cycle");
    QS_REQUIRE(host, mac_is_closed(host, k, actors), "the set is not closed");
    QS_EFFECT(host);
    const qs_ref token = qs_mint(host, &k->next_token);
    mac_cycle *cycle = QS_PUT(host, mac_cycle, &k->cycles, token);
    cycle->members = QS_COPY(host, qs_ref, actors);
    if (qs_variant(host, MAC_NO_CONFIRM)) {
        cycle->confirmed = QS_COPY(host, qs_ref, actors);
        return true;
    }
    QS_MEMBERS(a, actors)
        qs_send(host, a, &(mac_message){.kind = MAC_CNF, .token = token});
    return true;
}

static inline bool mac_collect(qs_host *host, mac_detector *k, qs_ref token)
{
    const mac_cycle *cycle = QS_GET(const mac_cycle, &k->cycles, token);
    QS_REQUIRE(host, cycle, "no perceived cycle has that token");
    QS_REQUIRE(host, qs_size(&cycle->confirmed) == qs_size(&cycle->members), "a member has not confirmed");
    QS_REQUIRE(host, mac_all_perceived(k, &cycle->members), "a member is not in the perceived topology");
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
    mac_perception *entry = QS_PUT(host, mac_perception, &k->perceived, blk->actor);
    qs_clear(host, &entry->external);
    entry->count = blk->count;
    entry->external = qs_move(&blk->actors);
    return true;
}

static inline bool mac_recvunb(qs_host *host, mac_detector *k, const mac_message *unb)
{
    QS_EFFECT(host);
    mac_forget_actor(host, k, unb->actor);
    qs_stack cancelled = {0};
    QS_EACH(const mac_cycle, cycle, &k->cycles)
        if (qs_has(&cycle->members, unb->actor))
            qs_push(host, &cancelled, cycle->token);
    for (qs_ref token; (token = qs_pop(&cancelled)) != QS_NONE;) {
        qs_witness(host, MAC_CYCLE_CANCELLED);
        mac_forget_cycle(host, k, token);
    }
    qs_stack_clear(host, &cancelled);
    return true;
}

static inline bool mac_recvack(qs_host *host, mac_detector *k, const mac_message *ack)
{
    QS_EFFECT(host);
    mac_cycle *cycle = QS_GET(mac_cycle, &k->cycles, ack->token);
    if (cycle)
        qs_add(host, &cycle->confirmed, ack->actor);
    else
        qs_witness(host, MAC_STALE_ACK);
    return true;
}

#endif
