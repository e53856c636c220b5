/* The property `settles`: no run of housekeeping steps is endless. In a finite space, such a run is a cycle.
 */
#ifndef QS_EXPLORER_BREADTH_CYCLES_H
#define QS_EXPLORER_BREADTH_CYCLES_H

#include "explorer/breadth/workers.h"

/* A way from a stored state into a cycle, and once around it. */
typedef struct qs_lasso {
    qs_buffer keys; /* of qs_key; is empty if there is no cycle. The last is also the one at `loop` */
    size_t level;   /* of the first */
    size_t loop;
} qs_lasso;

/* Call it once the search has found every state. It finds the same cycle at any number of threads. */
bool qs_find_cycle(qs_search *search, qs_lasso *lasso, qs_stop *stopped_by, qs_error *error);

#endif
