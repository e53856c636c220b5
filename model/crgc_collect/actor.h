/* crgc-collect's rules for an actor. */
#ifndef QS_MODEL_CRGC_COLLECT_ACTOR_H
#define QS_MODEL_CRGC_COLLECT_ACTOR_H

#include "model/crgc_collect/state.h"

static inline bool crgcc_holds(const qs_host *host, const crgcc_actor *a, qs_ref b)
{
    return b == qs_self(host) || qs_count_of(&a->active, b) > 0;
}

static inline crgcc_shadow *crgcc_change(qs_host *host, crgcc_actor *a, qs_ref about)
{
    return QS_PUT(host, crgcc_shadow, &a->changes, about);
}

/* The child cannot appear quiescent until its parent has announced it, and so reported the first reference to
 * it. */
static inline bool crgcc_spawn(qs_host *host, crgcc_actor *a)
{
    QS_REQUIRE(host, a->status == CRGCC_BUSY, "the actor is idle");
    QS_EFFECT(host);
    const qs_ref b = qs_spawn(host);
    qs_count_add(host, &a->active, b, 1);
    crgcc_change(host, a, b)->is_announced = true;
    qs_count_add(host, &crgcc_change(host, a, qs_self(host))->holds, b, 1);
    return true;
}

static inline bool crgcc_send(qs_host *host, crgcc_actor *a, qs_ref b, const qs_set *payload)
{
    QS_REQUIRE(host, a->status == CRGCC_BUSY, "the actor is idle");
    QS_REQUIRE(host, crgcc_holds(host, a, b), "the sender does not hold the receiver");
    QS_MEMBERS(c, payload)
        QS_REQUIRE(host, crgcc_holds(host, a, c), "the sender does not hold an actor that it sends");
    QS_REQUIRE(host, (qs_int)qs_size(payload) <= qs_bound(host, CRGCC_PAYLOAD),
               "the set is larger than --payload");
    QS_EFFECT(host);
    crgcc_shadow *receiver = crgcc_change(host, a, b);
    receiver->undelivered++;
    QS_MEMBERS(c, payload)
        if (c != b && !qs_variant(host, CRGCC_NO_CREATED))
            qs_count_add(host, &receiver->holds, c, 1);
    qs_send(host, b, &(crgcc_message){CRGCC_APP, QS_COPY(host, qs_ref, payload)});
    return true;
}

static inline bool crgcc_receive(qs_host *host, crgcc_actor *a, const crgcc_message *app)
{
    QS_REQUIRE(host, a->status != CRGCC_BUSY, "the actor is busy");
    QS_EFFECT(host);
    QS_MEMBERS(c, &app->actors)
        if (c != qs_self(host))
            qs_count_add(host, &a->active, c, 1);
    a->received++;
    a->status = CRGCC_BUSY;
    return true;
}

/* After a snapshot it takes no step until it has mail, since the collector may be destroying it. */
static inline bool crgcc_deactivate(qs_host *host, crgcc_actor *a, qs_ref b)
{
    const qs_int copies = qs_count_of(&a->active, b);
    QS_REQUIRE(host, a->status != CRGCC_REPORTED, "the actor has reported");
    QS_REQUIRE(host, copies > 0, "the actor holds no such reference");
    QS_EFFECT(host);
    qs_count_add(host, &a->active, b, -copies);
    if (!qs_variant(host, CRGCC_NO_DEACTIVATED))
        qs_count_add(host, &crgcc_change(host, a, qs_self(host))->holds, b, -copies);
    return true;
}

static inline bool crgcc_idle(qs_host *host, crgcc_actor *a)
{
    QS_REQUIRE(host, a->status == CRGCC_BUSY, "the actor is already idle");
    QS_EFFECT(host);
    a->status = CRGCC_IDLE;
    return true;
}

static inline bool crgcc_take_snapshot(qs_host *host, crgcc_actor *a)
{
    QS_REQUIRE(host, a->status == CRGCC_IDLE, "the actor is busy, or has reported");
    QS_EFFECT(host);
    qs_send(host, qs_service(host),
            &(crgcc_message){CRGCC_SNAPSHOT, .sender = qs_self(host), .received = a->received,
                             .changes = qs_move(&a->changes)});
    a->received = 0;
    a->status = CRGCC_REPORTED;
    return true;
}

#endif
