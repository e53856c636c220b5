/* The exhaustive search. */
#ifndef QS_EXPLORER_CHECK_H
#define QS_EXPLORER_CHECK_H

#include "explorer/network.h"
#include "model/reducible.h"
#include "model/step.h"

#include <stdatomic.h>

enum { QS_MAX_CHECKED_ACTORS = 12, QS_MAX_CHECKED_OBJECTS = 32, QS_MAX_THREADS = 256 };

typedef enum qs_verdict { QS_HOLDS, QS_VIOLATED, QS_INCOMPLETE, QS_NOT_FOUND } qs_verdict;

typedef struct qs_progress {
    uint64_t states;
    size_t depth;
    size_t bytes;
    double seconds;
} qs_progress;

/* {0} is a search with no reductions, on all cores, from the first configuration, in most of the memory. */
typedef struct qs_check_options {
    const qs_world *from;
    unsigned reductions; /* those allowed */
    unsigned threads;
    size_t memory;
    double seconds;
    const atomic_bool *interrupt; /* a signal handler may set it */
    /* Tests on every state, not on a sample, that the rules are deterministic and keep their declarations. */
    bool verify;
    void (*on_progress)(void *context, const qs_progress *progress); /* a few times a second */
    void *context;
    /* The states that are worth an exact search for the shortest counterexample; 0 for about a second's. */
    size_t shortest_within;
    /* The search resumes from this file if it exists, and saves itself there at intervals and when stopped.
     */
    const char *checkpoint;
    double checkpoint_seconds; /* 0 for a minute, or longer if saving is slow */
    /* Every rank calls qs_check with the same options, and gets the same report. `memory` is for each. */
    qs_network *network;
} qs_check_options;

typedef struct qs_report {
    qs_verdict verdict;
    uint64_t states, transitions;
    size_t depth;      /* if incomplete, every state within this many steps was checked */
    size_t peak_bytes; /* of the largest rank */
    double seconds;
    unsigned threads;
    unsigned reductions;    /* those used */
    const char *stopped_by; /* if incomplete: "memory", "time" and so on; docs/formats.md lists them */
    uint64_t fired[QS_MAX_RULES + QS_COMMON_RULES];
    uint64_t
        silent_rules; /* QS_RULE_BIT of each rule that also fired uncounted, under partial-order reduction */
    uint64_t dead_rules; /* QS_RULE_BIT of each rule that was not tried, as it changes only dead state */
    uint32_t witnesses;
    uint64_t resumed_states; /* taken from the checkpoint */
    bool is_saved;           /* if incomplete: whether the checkpoint was brought up to date */
    uint64_t bytes_sent;     /* between ranks */

    /* If violated. */
    int property; /* for qs_property_name */
    qs_steps
        path; /* a run to the violation, from `from` or qs_world_start, confirmed on the plain semantics */
    bool is_shortest; /* no shorter run has a violation; false if that is not known */
    size_t loop;      /* for `settles` and a leads-to: the last state is the one after this many steps */
} qs_report;

/* Running out of memory or time is no error, but an incomplete verdict. So is a check in which a property of
 * quiet states was never evaluated. A reduction, view or screen that proves false is not used. Free the
 * report in any case. */
bool qs_check(const qs_model *model, const qs_check_options *options, qs_report *report, qs_error *error);
void qs_report_free(qs_report *report);

/* "holds", "violated", "incomplete" or "not-found". */
const char *qs_verdict_name(qs_verdict verdict);
/* "symmetry", "dead-state", "partial-order" or "mailbox", for one qs_reduction. */
const char *qs_reduction_name(unsigned reduction);

#endif
