/* Which engine searches. */
#ifndef QS_EXPLORER_DRIVER_CHOICE_H
#define QS_EXPLORER_DRIVER_CHOICE_H

#include "explorer/expand/result.h"

/* Refuses a task that asks for the engine of sets, and for something that it cannot do. */
bool qs_engine_accepts(const qs_task *task, qs_error *error);

/* One search, by the task's engine. With QS_AUTO_ENGINE it begins breadth first. Now and then, once that has
 * found many states, it waits while sets are tried. It goes on only if they gain too little or run out of
 * memory. */
bool qs_search_by_choice(const qs_task *task, qs_result *result, qs_error *error);

#endif
