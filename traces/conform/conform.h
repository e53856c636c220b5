/* Holding a real run's log against the model. */
#ifndef QS_TRACES_CONFORM_CONFORM_H
#define QS_TRACES_CONFORM_CONFORM_H

#include "traces/conform/log.h"
#include "traces/json.h"

/* Only a log of version 2 can be unexplained: no run was found for it, and there may be one. */
typedef enum qs_fidelity { QS_CONFORMS, QS_CUT_SHORT, QS_DIVERGES, QS_UNEXPLAINED } qs_fidelity;

typedef struct qs_conformance {
    qs_fidelity verdict;
    size_t events, steps;       /* those replayed. The steps include each FLUSH */
    size_t collections, sweeps; /* how often some properties, and all of them, were evaluated */
    size_t world_size;
    /* Of a divergence, or of where an unexplained log stops. */
    uint32_t line;
    int property;                    /* or -1 */
    qs_text field, logged, modelled; /* all empty unless a value differs */
    qs_text why;
    qs_text history; /* the few events that led there, one a line */
} qs_conformance;

/* Rebuilds a legal order of the log's events, and replays it in `log->model`. A property that needs a history
 * of its own is left out of that model. Free the result even after an error. */
bool qs_conform(qs_log *log, qs_conformance *result, qs_error *error);
void qs_conformance_free(qs_conformance *result);

/* QS_BIT of each property that is checked at every collection. */
uint32_t qs_checked_at_collections(const qs_model *model);

/* The trace of the steps behind a result; in a large world, of only the last of them. `why` says what went
 * wrong. */
json_t *qs_conformance_trace(const qs_log *log, const qs_conformance *result, const char *why,
                             qs_error *error);

#endif
