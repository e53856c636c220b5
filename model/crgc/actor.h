/* What CRGC's rules have in common. */
#ifndef QS_MODEL_CRGC_ACTOR_H
#define QS_MODEL_CRGC_ACTOR_H

#include "model/crgc/state.h"

/* An actor on an exiled node takes no step. */
static inline void crgc_require_status(qs_host *host, const crgc_actor *a, crgc_status status)
{
    if (a->live.status != status)
        qs_disable(host, status == busy ? "it is not busy" : "it is not idle");
    if (qs_crgc_is_exiled(host, qs_self(host)))
        qs_disable(host, "its node is exiled");
}

static inline qs_set crgc_acquaintances(qs_host *host, const crgc_actor *a)
{
    return QS_KEYS(host, qs_count, &a->live.active);
}

static inline bool crgc_shuns(qs_host *host, qs_ref node, qs_ref other)
{
    return crgc_ingress_in(&QS_SHARED(host, crgc_shared)->ingress, other, node).shunned;
}

/* Each actor starts with a reference to itself. */
void qs_crgc_begin_record(qs_host *host, crgc_record *record, qs_ref actor);

#endif
