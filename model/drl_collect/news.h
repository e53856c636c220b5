/* Batches of infos and releases: one message to each target. */
#ifndef QS_MODEL_DRL_COLLECT_NEWS_H
#define QS_MODEL_DRL_COLLECT_NEWS_H

#include "model/drl_collect/state.h"

typedef struct drlc_batch {
    qs_ref target;
    qs_map facts;
} drlc_batch;

static inline drl_refob *drlc_add_news(qs_host *host, qs_map *batches, const drl_refob *x)
{
    return drl_about(host, &QS_PUT(host, drlc_batch, batches, x->target)->facts, x->token, x->owner,
                     x->target);
}

/* Adds what the holder of `x` owes its target: an info if it created x, and a release if it gives x up. */
static inline void drlc_owe(qs_host *host, qs_map *batches, const drl_refob *x, bool gives_up)
{
    if (x->using && !(gives_up && qs_variant(host, DRLC_RELEASE_WITHOUT_INFO)))
        drlc_add_news(host, batches, x)->created = true;
    if (x->active && gives_up) {
        drl_refob *release = drlc_add_news(host, batches, x);
        release->released = true;
        release->sent = x->sent;
    }
}

static inline void drlc_send_news(qs_host *host, drlc_batch *batch, qs_ref along)
{
    if (qs_size(&batch->facts) > 1)
        qs_witness(host, DRLC_BATCHED);
    qs_send(host, batch->target,
            &(drlc_message){DRLC_NEWS, along, along ? qs_self(host) : QS_NONE, qs_move(&batch->facts)});
}

#endif
