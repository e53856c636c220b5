/* The engine that searches sets of states; docs/engines.md describes it. */
#ifndef QS_EXPLORER_SETS_SEARCH_H
#define QS_EXPLORER_SETS_SEARCH_H

#include "explorer/expand/result.h"

/* The task has no reduction, leads-to, checkpoint, spilling or network. If the result has both a finding and
 * a false claim, the claim hid that finding, which is real. Free the finding in any case. */
bool qs_search_sets(const qs_task *task, qs_result *result, qs_error *error);

#endif
