/* The states and messages of drl-collect: DRL as a shared-memory runtime uses it. An actor uses one refob for
 * each acquaintance, and needs none to itself, since it takes a snapshot only when its own mailbox is empty.
 */
#ifndef QS_MODEL_DRL_COLLECT_STATE_H
#define QS_MODEL_DRL_COLLECT_STATE_H

#include "model/drl/facts.h"

enum drlc_rule {
    DRLC_SPAWN,
    DRLC_DROP,
    DRLC_SEND,
    DRLC_IDLE_RULE,
    DRLC_RECEIVE,
    DRLC_SENDINFO,
    DRLC_SENDRELEASE,
    DRLC_RECVNEWS,
    DRLC_SNAPSHOT_RULE,
    DRLC_RECVSNAPSHOT,
    DRLC_DESTROY
};
enum drlc_status { DRLC_BUSY, DRLC_IDLE, DRLC_REPORTED };
enum drlc_kind { DRLC_APP, DRLC_NEWS, DRLC_SNAPSHOT };
enum drlc_bound { DRLC_ACTORS, DRLC_SENDS, DRLC_PAYLOAD };
enum drlc_variant { DRLC_DESTROY_WITHOUT_RELEASE = 1, DRLC_RELEASE_WITHOUT_INFO, DRLC_SNAPSHOT_WITH_MAIL };
enum drlc_witness { DRLC_CYCLE_DESTROYED, DRLC_RELEASED_FOR_DEAD, DRLC_BATCHED };

typedef struct drlc_acquaintance {
    qs_ref actor;
    qs_ref token;
} drlc_acquaintance;

typedef struct drlc_actor {
    qs_int status;
    qs_int next_token;
    qs_map facts;
    qs_map in_use; /* of drlc_acquaintance. Any other active refob is a spare, along which nothing is sent */
    qs_set roots;  /* kept only where qs_models_program */
} drlc_actor;

typedef struct drlc_aggregator {
    qs_map store; /* of drl_snapshot */
} drlc_aggregator;

/* An app's `facts` are the new refobs. Those of a news are a batch of infos, as `created`, and of releases,
 * as `released` with the count as `sent`; the batch counts as a message along `token`. */
typedef struct drlc_message {
    qs_int kind;
    qs_ref token, sender;
    qs_map facts;
} drlc_message;

#endif
