/* The states and messages of crgc-collect: CRGC (Plyukhin, Agha and Montesi, PLDI 2025) with a collector that
 * destroys garbage. An actor reports only what has changed since its last snapshot, and the collector adds
 * the reports up. */
#ifndef QS_MODEL_CRGC_COLLECT_STATE_H
#define QS_MODEL_CRGC_COLLECT_STATE_H

#include "model/host.h"

enum crgcc_status { CRGCC_BUSY, CRGCC_IDLE, CRGCC_REPORTED };
enum crgcc_kind { CRGCC_APP, CRGCC_SNAPSHOT };
enum crgcc_bound { CRGCC_ACTORS, CRGCC_SENDS, CRGCC_PAYLOAD };
enum crgcc_variant { CRGCC_NO_COUNTS = 1, CRGCC_NO_CREATED, CRGCC_NO_DEACTIVATED };
enum crgcc_witness { CRGCC_CYCLE_DESTROYED };

/* What is known of one actor. Each count may be negative, since one actor's report may come before another's.
 */
typedef struct crgcc_shadow {
    qs_ref actor;
    qs_int undelivered;  /* messages sent to it, less those that it has received */
    qs_map holds;        /* of qs_count: references created for it, less those that it has deactivated */
    qs_int is_announced; /* by its parent, or by itself if it is the first */
    qs_int has_reported; /* only at the collector */
} crgcc_shadow;

typedef struct crgcc_actor {
    qs_int status;
    qs_int received; /* since its last snapshot */
    qs_map active;   /* of qs_count: its references to other actors */
    qs_map changes;  /* of crgcc_shadow, since its last snapshot */
} crgcc_actor;

typedef struct crgcc_collector {
    qs_map shadows; /* of crgcc_shadow */
} crgcc_collector;

typedef struct crgcc_message {
    qs_int kind;
    qs_set actors;
    qs_ref sender;
    qs_int received;
    qs_map changes;
} crgcc_message;

#endif
