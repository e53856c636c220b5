/* DRL's rules for an actor. */
#ifndef QS_MODEL_DRL_ACTOR_H
#define QS_MODEL_DRL_ACTOR_H

#include "model/drl/state.h"

static inline bool drl_are_active(const drl_actor *a, const qs_set *tokens)
{
    QS_MEMBERS(token, tokens) {
        const drl_refob *x = QS_GET(const drl_refob, &a->facts, token);
        if (!x || !x->active)
            return false;
    }
    return true;
}

static inline bool drl_has_created_using(const drl_actor *a, qs_ref token)
{
    QS_EACH(const drl_refob, z, &a->facts)
        if (z->using == token)
            return true;
    return false;
}

static inline void drl_know_self(qs_host *host, drl_actor *a, qs_ref name)
{
    drl_refob *y = drl_about(host, &a->facts, qs_mint(host, &a->next_token), name, name);
    y->created = y->active = true;
}

static inline bool drl_spawn(qs_host *host, drl_actor *a)
{
    QS_EXPECT(host, a->status == DRL_BUSY, "the actor is idle");
    QS_EFFECT(host);
    const qs_ref b = qs_spawn(host), x = qs_mint(host, &a->next_token);
    drl_actor *child = qs_spawned_state(host, b);
    drl_about(host, &a->facts, x, qs_self(host), b)->active = true;
    drl_about(host, &child->facts, x, qs_self(host), b)->created = true;
    drl_know_self(host, child, b);
    return true;
}

static inline bool drl_send(qs_host *host, drl_actor *a, qs_ref token, const qs_set *shared)
{
    drl_refob *x = QS_GET(drl_refob, &a->facts, token);
    QS_EXPECT(host, a->status == DRL_BUSY, "the actor is idle");
    QS_EXPECT(host, x && x->active && drl_are_active(a, shared), "a refob is not active");
    QS_EXPECT(host, (qs_int)qs_size(shared) <= qs_bound(host, DRL_PAYLOAD),
              "the set is larger than --payload");
    QS_EFFECT(host);
    x->sent++;
    const qs_ref b = x->target;
    drl_message app = {.kind = DRL_APP, .token = token, .owner = qs_self(host)};
    QS_MEMBERS(y, shared) {
        const qs_ref c = QS_GET(const drl_refob, &a->facts, y)->target, z = qs_mint(host, &a->next_token);
        drl_about(host, &a->facts, z, b, c)->using = y;
        drl_about(host, &app.refobs, z, b, c);
    }
    qs_send(host, b, &app);
    return true;
}

static inline bool drl_idle(qs_host *host, drl_actor *a)
{
    QS_EXPECT(host, a->status == DRL_BUSY, "the actor is already idle");
    QS_EFFECT(host);
    a->status = DRL_IDLE;
    return true;
}

static inline drl_refob *drl_carrier(qs_host *host, drl_actor *a, const drl_message *message)
{
    return drl_about(host, &a->facts, message->token, message->owner, qs_self(host));
}

static inline bool drl_receive(qs_host *host, drl_actor *a, const drl_message *app)
{
    QS_EXPECT(host, a->status == DRL_IDLE, "the actor is busy");
    QS_EFFECT(host);
    if (app->token)
        drl_carrier(host, a, app)->received++;
    QS_EACH(const drl_refob, z, &app->refobs)
        drl_about(host, &a->facts, z->token, z->owner, z->target)->active = true;
    a->status = DRL_BUSY;
    return true;
}

static inline bool drl_sendinfo(qs_host *host, drl_actor *a, qs_ref y, qs_ref token)
{
    drl_refob *z = QS_GET(drl_refob, &a->facts, token);
    QS_EXPECT(host, a->status == DRL_BUSY, "the actor is idle");
    QS_EXPECT(host, z && y && z->using == y, "the actor has no such CreatedUsing fact");
    QS_EFFECT(host);
    const qs_ref target = z->target;
    drl_message info = {.kind = DRL_INFO, .token = y, .owner = qs_self(host)};
    drl_about(host, &info.refobs, token, z->owner, target);
    z->using = QS_NONE;
    drl_tidy(host, &a->facts, z);
    if (!qs_variant(host, DRL_UNCOUNTED_INFO))
        drl_about(host, &a->facts, y, qs_self(host), target)->sent++;
    qs_send(host, target, &info);
    return true;
}

static inline bool drl_info(qs_host *host, drl_actor *a, const drl_message *info)
{
    QS_EXPECT(host, a->status == DRL_IDLE, "the actor is busy");
    QS_EFFECT(host);
    if (!qs_variant(host, DRL_UNCOUNTED_INFO))
        drl_carrier(host, a, info)->received++;
    QS_EACH(const drl_refob, z, &info->refobs)
        drl_about(host, &a->facts, z->token, z->owner, z->target)->created = true;
    return true;
}

static inline bool drl_sendrelease(qs_host *host, drl_actor *a, qs_ref token)
{
    drl_refob *x = QS_GET(drl_refob, &a->facts, token);
    QS_EXPECT(host, a->status == DRL_BUSY, "the actor is idle");
    QS_EXPECT(host, x && x->active, "the refob is not active");
    QS_EXPECT(host, qs_variant(host, DRL_EARLY_RELEASE) || !drl_has_created_using(a, token),
              "the actor must first SENDINFO for the refobs that it created using this one");
    QS_EFFECT(host);
    qs_send(host, x->target, &(drl_message){DRL_RELEASE, token, qs_self(host), x->sent});
    x->active = x->sent = 0;
    drl_tidy(host, &a->facts, x);
    return true;
}

static inline bool drl_release(qs_host *host, drl_actor *a, const drl_message *release)
{
    const drl_refob *x = QS_GET(const drl_refob, &a->facts, release->token);
    QS_EXPECT(host, a->status == DRL_IDLE, "the actor is busy");
    QS_REQUIRE(host, (x ? x->received : 0) == release->count || qs_variant(host, DRL_UNGUARDED_RELEASE),
               "messages along the refob have yet to arrive");
    QS_EFFECT(host);
    if (!x || !x->created)
        qs_witness(host, DRL_RELEASED_FIRST);
    drl_carrier(host, a, release)->released = true;
    return true;
}

static inline bool drl_compaction(qs_host *host, drl_actor *a, qs_ref token)
{
    drl_refob *x = QS_GET(drl_refob, &a->facts, token);
    QS_EXPECT(host, a->status == DRL_IDLE, "the actor is busy");
    QS_REQUIRE(host, x && x->created && x->released, "the actor lacks Created or Released for the refob");
    QS_EFFECT(host);
    qs_witness(host, DRL_COMPACTED);
    drl_compact(host, &a->facts, x);
    return true;
}

static inline bool drl_take_snapshot(qs_host *host, drl_actor *a)
{
    QS_EXPECT(host, qs_bound(host, DRL_SNAPSHOTS), "--snapshots is 0");
    QS_EXPECT(host, a->status == DRL_IDLE, "the actor is busy");
    QS_REQUIRE(host, !a->has_snapshot || !drl_same_facts(&a->facts, &a->snapshot),
               "its snapshot equals its facts");
    QS_EFFECT(host);
    if (a->has_snapshot)
        qs_witness(host, DRL_SNAPSHOT_REPLACED);
    qs_clear(host, &a->snapshot);
    a->snapshot = QS_COPY(host, drl_refob, &a->facts);
    a->has_snapshot = true;
    return true;
}

#endif
