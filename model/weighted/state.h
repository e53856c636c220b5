/* The states and messages of mac-weighted and orca-mac: ORCA's counts, under MAC's detector. mac-weighted has
 * neither objects nor FREE, and its lists of rules, variants and witnesses are the first part of orca-mac's.
 */
#ifndef QS_MODEL_WEIGHTED_STATE_H
#define QS_MODEL_WEIGHTED_STATE_H

#include "model/mac/state.h"
#include "model/orca/state.h"

enum weighted_rule {
    WEIGHTED_SPAWN,
    WEIGHTED_DROP,
    WEIGHTED_SEND,
    WEIGHTED_IDLE,
    WEIGHTED_RECVAPP,
    WEIGHTED_RECVINC,
    WEIGHTED_RECVDEC,
    WEIGHTED_RECVCNF,
    WEIGHTED_GC,
    WEIGHTED_BLOCK,
    WEIGHTED_DETECT,
    WEIGHTED_COLLECT,
    WEIGHTED_RECVBLK,
    WEIGHTED_RECVUNB,
    WEIGHTED_RECVUPD,
    WEIGHTED_RECVACK,
    WEIGHTED_ALLOC,
    WEIGHTED_LOAD,
    WEIGHTED_LINK,
    WEIGHTED_UNLINK,
    WEIGHTED_FREEZE,
    WEIGHTED_FREE,
};
enum weighted_kind { WEIGHTED_CNF = ORCA_KINDS, WEIGHTED_BLK, WEIGHTED_UNB, WEIGHTED_UPD, WEIGHTED_ACK };
enum weighted_bound { WEIGHTED_FREEZES = ORCA_FIELDS + 1 };
enum weighted_variant {
    WEIGHTED_NO_CONFIRM = ORCA_LATE_INC + 1,
    WEIGHTED_SILENT_UPDATE,
    WEIGHTED_FREE_AFTER_CONTACT,
    WEIGHTED_FREE_WITHOUT_RELEASE,
    WEIGHTED_PROBE_HEARD,
    WEIGHTED_PROBE_CONTACTED,
    WEIGHTED_STOP_AT_IMMUTABLE,
    WEIGHTED_SHALLOW_RECEIVE,
    WEIGHTED_COUNT_AT_ROOT,
    WEIGHTED_ROOT_WITHOUT_ACQUIRE,
};
enum weighted_witness {
    WEIGHTED_CYCLE_COLLECTED = ORCA_INC_SENT + 1,
    WEIGHTED_CYCLE_CANCELLED,
    WEIGHTED_UPDATED
};

/* What the actor has last told the detector. */
enum weighted_told { WEIGHTED_NOTHING, WEIGHTED_BLOCKED, WEIGHTED_UNBLOCKED };

typedef struct weighted_actor {
    orca_actor orca;
    qs_int told;
} weighted_actor;

typedef struct weighted_detector {
    mac_detector tables; /* a perception's `external` is a map of qs_count */
    qs_set contacted;    /* kept only by the variant probe-contacted */
} weighted_detector;

#endif
