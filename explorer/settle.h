/* The property `settles`: no run of housekeeping steps is endless. In a finite space, such a run is a cycle.
 */
#ifndef QS_EXPLORER_SETTLE_H
#define QS_EXPLORER_SETTLE_H

#include "explorer/search.h"

/* Call it once the search has found every state. If there is a cycle, `search->loop` gains its states, and
 * `search->violation` is the first of them. The same cycle is found at any number of threads. */
bool qs_search_for_cycle(qs_search *search, qs_error *error);

#endif
