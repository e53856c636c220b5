/* The breadth-first engine. It visits every state, one level after another, so the first violation that it
 * finds is as near as any. A state's properties are decided when it is expanded. */
#ifndef QS_EXPLORER_BREADTH_SEARCH_H
#define QS_EXPLORER_BREADTH_SEARCH_H

#include "explorer/expand/result.h"

/* Running out of memory or time is no error. Free the result's finding in any case. */
bool qs_search_breadth_first(const qs_task *task, qs_result *result, qs_error *error);

#endif
