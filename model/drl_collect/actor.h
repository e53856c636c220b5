/* drl-collect's rules for an actor. */
#ifndef QS_MODEL_DRL_COLLECT_ACTOR_H
#define QS_MODEL_DRL_COLLECT_ACTOR_H

#include "model/drl_collect/news.h"

static inline qs_ref drlc_token_for(const drlc_actor *a, qs_ref b)
{
    const drlc_acquaintance *known = QS_GET(const drlc_acquaintance, &a->in_use, b);
    return known ? known->token : QS_NONE;
}

static inline void drlc_acquire(qs_host *host, drlc_actor *a, qs_ref token, qs_ref b)
{
    drl_about(host, &a->facts, token, qs_self(host), b)->active = true;
    if (!drlc_token_for(a, b))
        QS_PUT(host, drlc_acquaintance, &a->in_use, b)->token = token;
    if (qs_models_program(host))
        qs_add(host, &a->roots, b);
}

static inline bool drlc_spawn(qs_host *host, drlc_actor *a)
{
    QS_EXPECT(host, a->status == DRLC_BUSY, "the actor is idle");
    QS_EFFECT(host);
    const qs_ref b = qs_spawn(host), x = qs_mint(host, &a->next_token);
    drlc_actor *child = qs_spawned_state(host, b);
    drl_about(host, &child->facts, x, qs_self(host), b)->created = true;
    drlc_acquire(host, a, x, b);
    return true;
}

static inline bool drlc_drop(qs_host *host, drlc_actor *a, qs_ref b)
{
    QS_EXPECT(host, a->status == DRLC_BUSY, "the actor is idle");
    QS_EXPECT(host, qs_has(&a->roots, b), "the actor holds no such reference");
    QS_EFFECT(host);
    qs_remove(host, &a->roots, b);
    return true;
}

static inline bool drlc_send(qs_host *host, drlc_actor *a, qs_ref b, const qs_set *payload)
{
    const qs_ref self = qs_self(host);
    QS_EXPECT(host, a->status == DRLC_BUSY, "the actor is idle");
    QS_EXPECT(host, b == self || qs_has(&a->roots, b), "the sender does not hold the receiver");
    QS_MEMBERS(c, payload)
        QS_EXPECT(host, c == self || qs_has(&a->roots, c), "the sender does not hold an actor that it sends");
    QS_EXPECT(host, (qs_int)qs_size(payload) <= qs_bound(host, DRLC_PAYLOAD),
              "the set is larger than --payload");
    QS_EFFECT(host);
    drlc_message app = {DRLC_APP, drlc_token_for(a, b), b == self ? QS_NONE : self};
    if (app.token)
        QS_GET(drl_refob, &a->facts, app.token)->sent++;
    QS_MEMBERS(c, payload) {
        const qs_ref z = qs_mint(host, &a->next_token);
        if (c == b)
            continue;
        drl_refob *made = drl_about(host, &a->facts, z, b, c);
        made->created = c == self;
        made->using = drlc_token_for(a, c);
        drl_about(host, &app.facts, z, b, c);
    }
    qs_send(host, b, &app);
    return true;
}

static inline bool drlc_idle(qs_host *host, drlc_actor *a)
{
    QS_EXPECT(host, a->status == DRLC_BUSY, "the actor is already idle");
    QS_EFFECT(host);
    a->status = DRLC_IDLE;
    return true;
}

static inline void drlc_count_receipt(qs_host *host, drlc_actor *a, const drlc_message *message)
{
    if (message->token)
        drl_about(host, &a->facts, message->token, message->sender, qs_self(host))->received++;
}

static inline bool drlc_receive(qs_host *host, drlc_actor *a, const drlc_message *app)
{
    QS_EXPECT(host, a->status != DRLC_BUSY, "the actor is busy");
    QS_EFFECT(host);
    drlc_count_receipt(host, a, app);
    QS_EACH(const drl_refob, z, &app->facts)
        drlc_acquire(host, a, z->token, z->target);
    a->status = DRLC_BUSY;
    return true;
}

/* Whether the entry concerns a target that the actor has dropped or, if not `is_release`, is an info or a
 * spare for one that it keeps. */
static inline bool drlc_is_due(const drlc_actor *a, const drl_refob *x, const qs_set *roots, bool is_release)
{
    if (!(x->active || x->using) || qs_has(roots, x->target) == is_release)
        return false;
    return is_release || x->token != drlc_token_for(a, x->target);
}

static inline bool drlc_has_due(const drlc_actor *a, const qs_set *roots, bool is_release)
{
    QS_EACH(const drl_refob, x, &a->facts)
        if (drlc_is_due(a, x, roots, is_release))
            return true;
    return false;
}

/* SENDRELEASE and SENDINFO. A reported actor takes neither, since the aggregator may be acting for it. */
static inline bool drlc_send_due(qs_host *host, drlc_actor *a, const qs_set *roots, bool is_release)
{
    QS_EXPECT(host, a->status == DRLC_IDLE, "the actor is busy, or has reported");
    QS_REQUIRE(host, drlc_has_due(a, roots, is_release), "there is nothing to send");
    QS_EFFECT(host);
    qs_map batches = {0};
    qs_stack settled = {0};
    QS_EACH(const drl_refob, x, &a->facts) {
        if (!drlc_is_due(a, x, roots, is_release))
            continue;
        drlc_owe(host, &batches, x, is_release || x->active);
        qs_push(host, &settled, x->token);
    }
    for (qs_ref token; (token = qs_pop(&settled)) != QS_NONE;)
        QS_ERASE(host, drl_refob, &a->facts, token);
    QS_EACH(drlc_batch, batch, &batches) {
        if (is_release)
            QS_ERASE(host, drlc_acquaintance, &a->in_use, batch->target);
        const qs_ref along = drlc_token_for(a, batch->target);
        if (along)
            QS_GET(drl_refob, &a->facts, along)->sent++;
        drlc_send_news(host, batch, along);
    }
    qs_clear(host, &batches);
    qs_stack_clear(host, &settled);
    return true;
}

static inline bool drlc_has_received_all(const drlc_actor *a, const drlc_message *news)
{
    QS_EACH(const drl_refob, item, &news->facts) {
        const drl_refob *x = QS_GET(const drl_refob, &a->facts, item->token);
        if (item->released && item->sent != (x ? x->received : 0))
            return false;
    }
    return true;
}

/* INFO, RELEASE and COMPACTION at once. In a mailbox a release is behind the messages that it counts. */
static inline bool drlc_recvnews(qs_host *host, drlc_actor *a, const drlc_message *news)
{
    QS_EXPECT(host, a->status != DRLC_BUSY, "the actor is busy");
    QS_EXPECT(host, drlc_has_received_all(a, news), "messages along a refob have yet to arrive");
    QS_EFFECT(host);
    drlc_count_receipt(host, a, news);
    QS_EACH(const drl_refob, item, &news->facts) {
        drl_refob *x = drl_about(host, &a->facts, item->token, item->owner, item->target);
        x->created |= item->created;
        x->released |= item->released;
        if (x->created && x->released)
            drl_compact(host, &a->facts, x);
    }
    a->status = DRLC_IDLE;
    return true;
}

static inline bool drlc_take_snapshot(qs_host *host, drlc_actor *a)
{
    QS_REQUIRE(host, a->status == DRLC_IDLE, "the actor is busy, or has reported");
    QS_REQUIRE(host, qs_variant(host, DRLC_SNAPSHOT_WITH_MAIL) || qs_queue_looks_empty(host),
               "the actor's queue is not empty");
    QS_EXPECT(host, !drlc_has_due(a, &a->roots, true), "the actor must first release what it has dropped");
    QS_EFFECT(host);
    a->status = DRLC_REPORTED;
    qs_send(host, qs_service(host),
            &(drlc_message){DRLC_SNAPSHOT, .sender = qs_self(host),
                            .facts = QS_COPY(host, drl_refob, &a->facts)});
    return true;
}

/* A destroyed actor keeps its status, and its next number so that its tokens stay in the past. */
static inline void drlc_retire(qs_host *host, drlc_actor *a)
{
    qs_clear(host, &a->facts);
    qs_clear(host, &a->in_use);
    qs_clear(host, &a->roots);
}

#endif
