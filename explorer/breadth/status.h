/* Where one rank of a search stands, or the whole search. */
#ifndef QS_EXPLORER_BREADTH_STATUS_H
#define QS_EXPLORER_BREADTH_STATUS_H

#include "explorer/expand/result.h"

/* One state chosen among several, by an order that does not depend on timing. */
typedef struct qs_chosen_state {
    qs_key key;                     /* 0 while there is none */
    uint64_t priority, fingerprint; /* the lowest wins. A violation's priority is its property */
} qs_chosen_state;

/* The priority of a state in which the protocol's code fails. Any violation comes before it. */
enum { QS_FAULT_PRIORITY = 1000 };

/* True if the candidate is now the best. */
static inline bool qs_consider(qs_chosen_state *best, qs_chosen_state candidate)
{
    const bool is_better =
        candidate.key &&
        (!best->key || candidate.priority < best->priority ||
         (candidate.priority == best->priority && candidate.fingerprint < best->fingerprint));
    if (is_better)
        *best = candidate;
    return is_better;
}

typedef struct qs_status {
    bool has_work;  /* left in this level */
    bool has_fault; /* the protocol's code has failed in some state */
    qs_stop stopped_by;
    uint64_t states, bytes_sent;
    size_t peak_bytes;
    qs_tally tally;
    qs_coverage coverage;
    qs_chosen_state chosen;
    unsigned false_claim;
    qs_error reason; /* why the claim is false, or how the code fails in the chosen state */
} qs_status;

#endif
