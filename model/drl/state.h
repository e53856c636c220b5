/* DRL's states and messages. */
#ifndef QS_MODEL_DRL_STATE_H
#define QS_MODEL_DRL_STATE_H

#include "model/drl/facts.h"

enum drl_status { DRL_BUSY, DRL_IDLE };
enum drl_kind { DRL_APP, DRL_INFO, DRL_RELEASE };
enum drl_bound { DRL_ACTORS, DRL_SENDS, DRL_PAYLOAD, DRL_EXTERNAL, DRL_INPUTS, DRL_SNAPSHOTS };
enum drl_variant { DRL_PRINTED_ENTAILMENT = 1, DRL_EARLY_RELEASE, DRL_UNCOUNTED_INFO, DRL_UNGUARDED_RELEASE };
enum drl_witness { DRL_RELEASED_FIRST, DRL_COMPACTED, DRL_SNAPSHOT_REPLACED, DRL_RECEPTIONIST_MADE };

/* The store is kept as one snapshot in each actor. */
typedef struct drl_actor {
    qs_int status;
    qs_int next_token;
    qs_map facts;
    qs_int has_snapshot;
    qs_map snapshot;
} drl_actor;

typedef struct drl_external {
    qs_set receptionists;
    qs_int next_token;
    qs_map lost; /* of drl_refob: history, for the unreleased refobs that only a lost message knew of */
} drl_external;

/* It travels along the refob `token`, from `owner` to the receiver. */
typedef struct drl_message {
    qs_int kind;
    qs_ref token, owner;
    qs_int count;  /* of a release */
    qs_map refobs; /* of drl_refob, with no facts: an app's Z, or an info's z */
} drl_message;

static inline bool drl_same_facts(const qs_map *left, const qs_map *right)
{
    QS_EACH(const drl_refob, x, left) {
        const drl_refob *y = QS_GET(const drl_refob, right, x->token);
        if (!y || x->created != y->created || x->active != y->active || x->released != y->released ||
            x->sent != y->sent || x->received != y->received || x->using != y->using)
            return false;
    }
    return qs_size(left) == qs_size(right);
}

#endif
