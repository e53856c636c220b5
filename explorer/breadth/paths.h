/* From a state that the search has found to a run that leads there. No parents are stored. Each is found
 * again by expanding the level before, and is chosen by its content, so the run does not depend on timing. */
#ifndef QS_EXPLORER_BREADTH_PATHS_H
#define QS_EXPLORER_BREADTH_PATHS_H

#include "explorer/breadth/workers.h"

/* `tail` is a state of that level, and then any that housekeeping leads to from it, one after another. This
 * fills `finding->path` with a run through them all, and makes `finding->loop`, which is an index into
 * `tail`, a number of steps. If memory or time runs out, or no run is found, it sets `finding->from` instead.
 */
bool qs_find_path(qs_search *search, size_t level, const qs_key *tail, size_t tail_length,
                  qs_finding *finding, qs_error *error);

#endif
