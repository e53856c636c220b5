/* DRL's facts (Plyukhin and Agha, CONCUR 2020). A set of facts is a map of drl_refob, with all that is known
 * of one refob in one entry. */
#ifndef QS_MODEL_DRL_FACTS_H
#define QS_MODEL_DRL_FACTS_H

#include "model/host.h"

typedef struct drl_refob {
    qs_ref token, owner, target;
    qs_int created, active, released;
    qs_int sent, received; /* 0 is no fact */
    qs_ref using;          /* the y of CreatedUsing(y, this refob), or QS_NONE */
} drl_refob;

/* An entry of a store, which is a map. */
typedef struct drl_snapshot {
    qs_ref actor;
    qs_map facts;
} drl_snapshot;

/* The refob's entry, which the caller gives a fact. */
static inline drl_refob *drl_about(qs_host *host, qs_map *facts, qs_ref token, qs_ref owner, qs_ref target)
{
    drl_refob *x = QS_PUT(host, drl_refob, facts, token);
    x->owner = owner;
    x->target = target;
    return x;
}

/* Removes the entry if its last fact has gone. */
static inline void drl_tidy(qs_host *host, qs_map *facts, const drl_refob *x)
{
    if (!(x->created || x->active || x->released || x->sent || x->received || x->using))
        QS_ERASE(host, drl_refob, facts, x->token);
}

static inline void drl_compact(qs_host *host, qs_map *facts, drl_refob *x)
{
    x->created = x->released = x->received = 0;
    drl_tidy(host, facts, x);
}

static inline const drl_refob *drl_fact(const qs_map *store, qs_ref actor, qs_ref token)
{
    const drl_snapshot *snapshot = QS_GET(const drl_snapshot, store, actor);
    return snapshot ? QS_GET(const drl_refob, &snapshot->facts, token) : NULL;
}

#endif
