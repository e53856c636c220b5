/* From a state that the search found to a run of the exact model. No parents are stored: they are found
 * again. */
#ifndef QS_EXPLORER_PATH_H
#define QS_EXPLORER_PATH_H

#include "explorer/search.h"

/* Fills the report's path from `search->violation` and `search->loop`, and confirms the report's property on
 * the reference host. */
bool qs_trace_violation(qs_search *search, qs_report *report, qs_error *error);

/* Whether the model can take the steps, and then breaks the property. `from` may be NULL. */
bool qs_path_violates(const qs_model *model, const qs_world *from, const qs_steps *path, int property);

#endif
