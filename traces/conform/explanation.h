/* Searching for a run of the model that explains a log of version 2. docs/partial-logs.md has the format. */
#ifndef QS_TRACES_CONFORM_EXPLANATION_H
#define QS_TRACES_CONFORM_EXPLANATION_H

#include "traces/conform/conform.h"

enum { QS_DEFAULT_TRIES = 1000000 };

/* The run that was found; or, if none was, the one that explains the most. */
typedef struct qs_explanation qs_explanation;

typedef struct qs_explanation_summary {
    qs_delivery delivery; /* under which the run was replayed */
    size_t steps;
    size_t inferred[QS_MAX_RULES]; /* by rule, the steps that have no line */
    uint64_t tries;
    bool is_out_of_tries;
} qs_explanation_summary;

/* A *try* is one run of a rule, or several if the state is large. Each of the search's few attempts ends
 * after `limit` tries in a row that explain no further line. The result is as qs_conform's, and its `events`
 * are the lines that the run explains. The log must outlive the explanation, which is NULL after an error. */
qs_explanation *qs_explain_log(qs_log *log, uint64_t limit, qs_conformance *result, qs_error *error);
void qs_explanation_free(qs_explanation *explanation);
/* As qs_conform, with that limit for a log of version 2. Such a log's explanation goes to `kept`, unless that
 * is NULL, and the caller frees it. */
bool qs_conform_within(qs_log *log, uint64_t limit, qs_explanation **kept, qs_conformance *result,
                       qs_error *error);

const qs_explanation_summary *qs_summary_of(const qs_explanation *explanation);
/* As qs_conformance_trace. */
json_t *qs_explanation_trace(const qs_explanation *explanation, const qs_conformance *result, const char *why,
                             qs_error *error);

#endif
