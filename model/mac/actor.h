/* MAC's rules for an actor. */
#ifndef QS_MODEL_MAC_ACTOR_H
#define QS_MODEL_MAC_ACTOR_H

#include "model/mac/state.h"

static inline bool mac_knows(const qs_host *host, const mac_actor *a, qs_ref b)
{
    return b == qs_self(host) || qs_has(&a->external, b);
}

static inline bool mac_knows_all(const qs_host *host, const mac_actor *a, const qs_set *actors)
{
    QS_MEMBERS(b, actors)
        if (!mac_knows(host, a, b))
            return false;
    return true;
}

static inline bool mac_are_unused(const mac_actor *a, const qs_set *actors)
{
    QS_MEMBERS(b, actors)
        if (!qs_has(&a->external, b) || qs_has(&a->heap, b))
            return false;
    return true;
}

static inline void mac_wake(qs_host *host, mac_actor *a)
{
    if (a->status == MAC_BLOCKED)
        qs_send(host, qs_service(host), &(mac_message){.kind = MAC_UNB, .actor = qs_self(host)});
    a->status = MAC_RUNNING;
}

static inline bool mac_create(qs_host *host, mac_actor *a)
{
    QS_EXPECT(host, a->status == MAC_RUNNING, "the actor is blocked");
    QS_EFFECT(host);
    const qs_ref b = qs_spawn(host);
    mac_actor *child = qs_spawned_state(host, b);
    child->count = 1;
    qs_add(host, &a->external, b);
    return true;
}

static inline bool mac_send(qs_host *host, mac_actor *a, qs_ref b, const qs_set *payload)
{
    QS_EXPECT(host, a->status == MAC_RUNNING, "the actor is blocked");
    QS_EXPECT(host, mac_knows(host, a, b), "the receiver is not in the sender's external set");
    QS_EXPECT(host, mac_knows_all(host, a, payload), "an actor sent is not in the sender's external set");
    QS_EXPECT(host, (qs_int)qs_size(payload) <= qs_bound(host, MAC_PAYLOAD),
              "the set is larger than --payload");
    QS_EFFECT(host);
    const qs_ref self = qs_self(host);
    QS_MEMBERS(c, payload) {
        if (c == self && (b != self || qs_variant(host, MAC_COUNTED_SELF_SEND)))
            a->count++;
        else if (c != self && c != b)
            qs_send(host, c, &(mac_message){.kind = MAC_INC});
    }
    qs_send(host, b, &(mac_message){.kind = MAC_APP, .actors = QS_COPY(host, qs_ref, payload)});
    return true;
}

static inline bool mac_addref(qs_host *host, mac_actor *a, qs_ref b)
{
    QS_EXPECT(host, a->status == MAC_RUNNING, "the actor is blocked");
    QS_EXPECT(host, qs_has(&a->external, b), "the reference is not in the external set");
    QS_EXPECT(host, !qs_has(&a->heap, b), "the reference is already in the heap");
    QS_EFFECT(host);
    qs_add(host, &a->heap, b);
    return true;
}

static inline bool mac_delref(qs_host *host, mac_actor *a, qs_ref b)
{
    QS_EXPECT(host, a->status == MAC_RUNNING, "the actor is blocked");
    QS_EXPECT(host, qs_has(&a->heap, b), "the reference is not in the heap");
    QS_EFFECT(host);
    qs_remove(host, &a->heap, b);
    return true;
}

static inline bool mac_gc(qs_host *host, mac_actor *a, const qs_set *unused)
{
    QS_EXPECT(host, a->status == MAC_RUNNING, "the actor is blocked");
    QS_EXPECT(host, qs_size(unused) > 0, "the set is empty");
    QS_EXPECT(host, mac_are_unused(a, unused), "a member is in the heap, or is not in the external set");
    QS_EFFECT(host);
    QS_MEMBERS(b, unused) {
        qs_remove(host, &a->external, b);
        qs_send(host, b, &(mac_message){.kind = MAC_DEC});
    }
    return true;
}

static inline bool mac_block(qs_host *host, mac_actor *a)
{
    QS_REQUIRE(host, a->status == MAC_RUNNING, "the actor is already blocked");
    QS_REQUIRE(host, qs_queue_looks_empty(host), "the actor's queue is not empty");
    QS_EFFECT(host);
    a->status = MAC_BLOCKED;
    qs_send(host, qs_service(host),
            &(mac_message){.kind = MAC_BLK,
                           .actor = qs_self(host),
                           .count = a->count,
                           .actors = QS_COPY(host, qs_ref, &a->external)});
    return true;
}

static inline bool mac_recvapp(qs_host *host, mac_actor *a, const mac_message *app)
{
    QS_EFFECT(host);
    QS_MEMBERS(b, &app->actors) {
        if (b == qs_self(host))
            continue;
        /* The external set counts once, however many references arrive. */
        if (!qs_add(host, &a->external, b))
            qs_send(host, b, &(mac_message){.kind = MAC_DEC});
        if (qs_models_program(host))
            qs_add(host, &a->heap, b);
    }
    mac_wake(host, a);
    return true;
}

static inline bool mac_recvinc(qs_host *host, mac_actor *a)
{
    QS_EFFECT(host);
    a->count++;
    mac_wake(host, a);
    return true;
}

static inline bool mac_recvdec(qs_host *host, mac_actor *a)
{
    QS_EFFECT(host);
    a->count--;
    mac_wake(host, a);
    return true;
}

static inline bool mac_recvcnf(qs_host *host, const mac_message *cnf)
{
    QS_EFFECT(host);
    qs_send(host, qs_service(host),
            &(mac_message){.kind = MAC_ACK, .actor = qs_self(host), .token = cnf->token});
    return true;
}

/* A collected actor keeps only its status, which tells whether it was running. */
static inline void mac_retire(qs_host *host, mac_actor *a)
{
    a->count = 0;
    qs_clear(host, &a->external);
    qs_clear(host, &a->heap);
}

#endif
