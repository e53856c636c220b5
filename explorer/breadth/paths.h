/* From a state that the search has found to a run that leads there. No parents are stored. Each is found
 * again by expanding the level before, and is chosen by its content, so the run does not depend on timing. */
#ifndef QS_EXPLORER_BREADTH_PATHS_H
#define QS_EXPLORER_BREADTH_PATHS_H

#include "explorer/breadth/workers.h"

/* A way from a stored state into a cycle, and once around it. Starts as {0}. */
typedef struct qs_lasso {
    qs_buffer keys;   /* of qs_key; is empty if there is no cycle. The last is also the one at `loop` */
    qs_buffer labels; /* of qs_label, for each step. Without them, the steps are housekeeping */
    bool has_labels;
    size_t level; /* of the first */
    size_t loop;
} qs_lasso;

/* Fills `finding->path` with a run through all the keys of `tail`, which may be only one, and sets
 * `finding->loop`. If memory or time runs out, or no run is found, it sets `finding->from` instead. */
bool qs_find_path(qs_search *search, const qs_lasso *tail, qs_finding *finding, qs_error *error);

#endif
