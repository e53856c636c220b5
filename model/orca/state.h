/* ORCA's states and messages (Clebsch, Blessing, Franco and Drossopoulou, ICOOOLPS 2015).
 * mac-weighted and orca-mac count as ORCA does, so they share these, and the numbering. */
#ifndef QS_MODEL_ORCA_STATE_H
#define QS_MODEL_ORCA_STATE_H

#include "model/host.h"

enum orca_status { ORCA_BUSY, ORCA_IDLE };
enum orca_kind { ORCA_APP, ORCA_INC, ORCA_DEC, ORCA_KINDS };
enum orca_bound { ORCA_ACTORS, ORCA_SENDS, ORCA_PAYLOAD, ORCA_WEIGHT, ORCA_OBJECTS, ORCA_FIELDS };
enum orca_variant { ORCA_PRINTED_WEIGHT = 1, ORCA_LATE_INC, ORCA_RACY_WRITE, ORCA_NO_OWNER };
enum orca_witness {
    ORCA_INC_SENT,
    /* These are the last of their protocol's list. */
    ORCA_OBJECT_FREED = -3,
    ORCA_OBJECT_KEPT,
    ORCA_ACTOR_COLLECTED,
};

/* An actor's RC. Its count for itself is apart, so that most actors' maps stay small or empty. */
typedef struct orca_ledger {
    qs_int count;  /* RC(a, a) */
    qs_map counts; /* of qs_count: RC(a, x) for every other address */
} orca_ledger;

typedef struct orca_actor {
    qs_int status;
    orca_ledger rc;
    qs_set roots; /* kept only where qs_models_program */
} orca_actor;

/* An INC or a DEC has its receiver's own amount in `count`, and those of the receiver's objects in `counts`.
 */
typedef struct orca_message {
    qs_int kind;
    qs_int count;
    union {
        qs_set addresses; /* APP */
        qs_map counts;    /* of qs_count */
    };
    qs_ref actor, token; /* for a cycle detector */
} orca_message;

#endif
