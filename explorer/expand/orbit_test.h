/* The test of a symmetry that nobody has claimed for the properties. Whenever they are evaluated in a state,
 * they are also evaluated under every other order of its actors. A state that looks like an earlier one needs
 * no evaluation, provided that its renamings look like that one's, and that is tested of each component. */
#ifndef QS_EXPLORER_EXPAND_ORBIT_TEST_H
#define QS_EXPLORER_EXPAND_ORBIT_TEST_H

#include "explorer/expand/graph.h"

/* No checked property fails in the state. It gives up by qs_refute_claim if one of them, the constraint, a
 * view or a digest can tell the actors apart. */
void qs_test_orbit(qs_state_graph *graph, qs_thread *thread, qs_decoded *decoded, const qs_vector *state,
                   bool is_quiet);

#endif
