/* From a state that the search found to a run of the exact model. No parents are stored: they are found
 * again. */
#ifndef QS_EXPLORER_PATH_H
#define QS_EXPLORER_PATH_H

#include "explorer/search.h"

/* Fills the report's property and path from `search->violation`, and confirms them on the reference host. */
bool qs_trace_violation(qs_search *search, qs_report *report, qs_error *error);

#endif
