/* The test of a symmetry that nobody has claimed for the properties. Whenever they are evaluated in a state,
 * they are also evaluated under every other order of its actors, so nothing rests on a sample. */
#ifndef QS_EXPLORER_EXPAND_ORBIT_TEST_H
#define QS_EXPLORER_EXPAND_ORBIT_TEST_H

#include "explorer/expand/graph.h"

/* The `properties` hold in the state. It gives up by qs_refute_claim if they, the constraint, a witness or a
 * digest can tell its actors apart. */
void qs_test_orbit(qs_state_graph *graph, qs_thread *thread, qs_decoded *decoded, const qs_vector *state,
                   uint32_t properties);

#endif
