/* The property `settles`: no run of housekeeping steps is endless. In a finite space, such a run is a cycle.
 */
#ifndef QS_EXPLORER_BREADTH_CYCLES_H
#define QS_EXPLORER_BREADTH_CYCLES_H

#include "explorer/breadth/paths.h"

/* Call it once the search has found every state. It finds the same cycle at any number of threads. */
bool qs_find_cycle(qs_search *search, qs_lasso *lasso, qs_stop *stopped_by, qs_error *error);

#endif
