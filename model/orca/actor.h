/* ORCA's rules, but for the program's plain loads and stores, which are in program.h. */
#ifndef QS_MODEL_ORCA_ACTOR_H
#define QS_MODEL_ORCA_ACTOR_H

#include "model/orca/ledger.h"

static inline void orca_add_root(qs_host *host, orca_actor *a, qs_ref x)
{
    if (qs_models_program(host) && x != qs_self(host))
        qs_add(host, &a->roots, x);
}

static inline bool orca_spawn(qs_host *host, orca_actor *a)
{
    QS_EXPECT(host, a->status == ORCA_BUSY, "the actor is idle");
    QS_EFFECT(host);
    const qs_ref b = qs_spawn(host);
    orca_actor *child = qs_spawned_state(host, b);
    orca_count_child(host, &a->rc, b, &child->rc);
    orca_add_root(host, a, b);
    return true;
}

static inline bool orca_alloc(qs_host *host, orca_actor *a)
{
    QS_EXPECT(host, a->status == ORCA_BUSY, "the actor is idle");
    QS_EFFECT(host);
    orca_add_root(host, a, qs_new_object(host));
    return true;
}

static inline bool orca_send(qs_host *host, orca_actor *a, qs_ref b, const qs_set *payload, orca_tracing how)
{
    QS_EXPECT(host, a->status == ORCA_BUSY, "the actor is idle");
    QS_EXPECT(host, qs_is_actor(b) && orca_sees(host, a, b), "the receiver is no actor that the sender sees");
    QS_EXPECT(host, orca_sees_all(host, a, payload), "the sender does not see an address that it sends");
    QS_EXPECT(host, (qs_int)qs_size(payload) <= qs_bound(host, ORCA_PAYLOAD),
              "the set is larger than --payload");
    QS_EFFECT(host);
    if (orca_has_object(payload))
        orca_send_graph(host, &a->rc, b, payload, how);
    else
        orca_send_app(host, &a->rc, b, payload, payload);
    return true;
}

static inline bool orca_idle(qs_host *host, orca_actor *a)
{
    QS_EXPECT(host, a->status == ORCA_BUSY, "the actor is already idle");
    QS_EFFECT(host);
    a->status = ORCA_IDLE;
    return true;
}

static inline void orca_take_app(qs_host *host, orca_actor *a, const orca_message *app, orca_tracing how)
{
    if (orca_has_object(&app->addresses))
        orca_count_received_graph(host, &a->rc, &app->addresses, how);
    else
        orca_count_received(host, &a->rc, &app->addresses);
    QS_MEMBERS(x, &app->addresses)
        orca_add_root(host, a, x);
    a->status = ORCA_BUSY;
}

static inline bool orca_recvapp(qs_host *host, orca_actor *a, const orca_message *app, orca_tracing how)
{
    QS_EXPECT(host, a->status == ORCA_IDLE, "the actor is busy");
    QS_EFFECT(host);
    orca_take_app(host, a, app, how);
    return true;
}

static inline bool orca_recvinc(qs_host *host, orca_actor *a, const orca_message *inc)
{
    QS_EXPECT(host, a->status == ORCA_IDLE, "the actor is busy");
    QS_EFFECT(host);
    orca_count_amounts(host, &a->rc, inc, 1);
    return true;
}

static inline bool orca_recvdec(qs_host *host, orca_actor *a, const orca_message *dec)
{
    QS_EXPECT(host, a->status == ORCA_IDLE, "the actor is busy");
    QS_EFFECT(host);
    orca_count_amounts(host, &a->rc, dec, -1);
    return true;
}

static inline bool orca_is_dead(const orca_actor *a, qs_ref object, const qs_set *kept)
{
    return !qs_has(kept, object) && qs_count_of(&a->rc.counts, object) == 0;
}

/* Whether a GC would change anything. `kept` is the trace of the actor's roots. */
static inline bool orca_has_garbage(qs_host *host, const orca_actor *a, const qs_set *kept)
{
    bool found = orca_has_surplus(host, &a->rc, kept);
    qs_stack owned = {0};
    if (!found)
        qs_push_owned(host, &owned);
    for (qs_ref object; !found && (object = qs_pop(&owned)) != QS_NONE;)
        found = orca_is_dead(a, object, kept);
    qs_stack_clear(host, &owned);
    return found;
}

/* `kept` is the trace of the actor's roots, which a host that keeps no roots gets from the program. */
static inline bool orca_gc(qs_host *host, orca_actor *a, const qs_set *kept)
{
    QS_EXPECT(host, a->status == ORCA_IDLE, "the actor is busy");
    QS_REQUIRE(host, orca_has_garbage(host, a, kept), "there is nothing to free or to release");
    QS_EFFECT(host);
    /* The release comes first, because it asks who owns each object that has a count. */
    orca_release(host, &a->rc, kept);
    qs_stack owned = {0};
    qs_push_owned(host, &owned);
    for (qs_ref object; (object = qs_pop(&owned)) != QS_NONE;) {
        if (orca_is_dead(a, object, kept)) {
            qs_witness(host, ORCA_OBJECT_FREED);
            qs_free_object(host, object);
        } else if (!qs_has(kept, object)) {
            qs_witness(host, ORCA_OBJECT_KEPT);
        }
    }
    qs_stack_clear(host, &owned);
    return true;
}

static inline void orca_free_self(qs_host *host)
{
    qs_free_owned(host, qs_self(host));
    qs_witness(host, ORCA_ACTOR_COLLECTED);
    qs_collect(host, qs_self(host));
}

static inline bool orca_collect(qs_host *host, orca_actor *a)
{
    QS_EXPECT(host, a->status == ORCA_IDLE, "the actor is busy");
    QS_REQUIRE(host, a->rc.count == 0, "the actor's count is not 0");
    QS_REQUIRE(host, qs_queue_looks_empty(host), "the actor's queue is not empty");
    QS_EFFECT(host);
    orca_release(host, &a->rc, &(qs_set){0});
    orca_free_self(host);
    return true;
}

/* A collected actor keeps only its status. */
static inline void orca_retire(qs_host *host, orca_actor *a)
{
    a->rc.count = 0;
    qs_clear(host, &a->rc.counts);
    qs_clear(host, &a->roots);
}

#endif
