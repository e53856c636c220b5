/* MAC's states and messages (Clebsch and Drossopoulou, OOPSLA 2013). */
#ifndef QS_MODEL_MAC_STATE_H
#define QS_MODEL_MAC_STATE_H

#include "model/host.h"

enum mac_rule {
    MAC_CREATE,
    MAC_SEND,
    MAC_ADDREF,
    MAC_DELREF,
    MAC_GC,
    MAC_BLOCK,
    MAC_RECVAPP,
    MAC_RECVINC,
    MAC_RECVDEC,
    MAC_RECVCNF,
    MAC_DETECT,
    MAC_COLLECT,
    MAC_RECVBLK,
    MAC_RECVUNB,
    MAC_RECVACK,
    MAC_RULES
};
enum mac_status { MAC_RUNNING, MAC_BLOCKED };
enum mac_kind { MAC_APP, MAC_INC, MAC_DEC, MAC_CNF, MAC_BLK, MAC_UNB, MAC_ACK };
enum mac_bound { MAC_ACTORS, MAC_SENDS, MAC_PAYLOAD };
enum mac_variant { MAC_PRINTED_OVERLAP = 1, MAC_NO_CONFIRM, MAC_COUNTED_SELF_SEND };
enum mac_witness { MAC_ONE_COLLECTED, MAC_CYCLE_COLLECTED, MAC_CYCLE_CANCELLED, MAC_STALE_ACK };

typedef struct mac_actor {
    qs_int status;
    qs_int count;    /* ρ */
    qs_set external; /* ξ */
    qs_set heap;     /* h */
} mac_actor;

/* An entry of PT. */
typedef struct mac_perception {
    qs_ref actor;
    qs_int count;
    qs_set external;
} mac_perception;

/* An entry of PC. */
typedef struct mac_cycle {
    qs_ref token;
    qs_set members;
    qs_set confirmed;
    qs_set misperceived; /* history for the property `agreement`; no rule reads it */
} mac_cycle;

typedef struct mac_detector {
    qs_map perceived;  /* PT */
    qs_map cycles;     /* PC */
    qs_int next_token; /* τ */
} mac_detector;

typedef struct mac_message {
    qs_int kind;
    qs_ref actor;
    qs_ref token;
    qs_int count;
    qs_set actors;
} mac_message;

#endif
