/* DRL's rules for the external actor E. */
#ifndef QS_MODEL_DRL_EXTERNAL_H
#define QS_MODEL_DRL_EXTERNAL_H

#include "model/drl/state.h"

static inline bool drl_out(qs_host *host, drl_external *e, const drl_message *app)
{
    QS_EFFECT(host);
    QS_EACH(const drl_refob, z, &app->refobs)
        if (qs_is_actor(z->target) && qs_add(host, &e->receptionists, z->target))
            qs_witness(host, DRL_RECEPTIONIST_MADE);
    return true;
}

/* INFOOUT and RELEASEOUT. */
static inline bool drl_ignore(qs_host *host, const drl_message *message)
{
    (void)message;
    QS_EFFECT(host);
    return true;
}

static inline bool drl_in(qs_host *host, drl_external *e, qs_ref a, const qs_set *targets)
{
    QS_EXPECT(host, qs_has(&e->receptionists, a), "the receiver is no receptionist");
    QS_MEMBERS(t, targets)
        QS_EXPECT(host, t == qs_self(host) || qs_has(&e->receptionists, t), "a target is no receptionist");
    QS_EXPECT(host, (qs_int)qs_size(targets) <= qs_bound(host, DRL_PAYLOAD),
              "the set is larger than --payload");
    QS_EFFECT(host);
    drl_message app = {.kind = DRL_APP};
    QS_MEMBERS(t, targets)
        drl_about(host, &app.refobs, qs_mint(host, &e->next_token), a, t);
    qs_send(host, a, &app);
    return true;
}

#endif
