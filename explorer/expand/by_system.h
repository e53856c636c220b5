/* The general way to expand a state: unpack it, ask the transition system for its successors, and pack those.
 */
#ifndef QS_EXPLORER_EXPAND_BY_SYSTEM_H
#define QS_EXPLORER_EXPAND_BY_SYSTEM_H

#include "explorer/expand/claim_tests.h"

/* A hint that these states are about to be expanded. */
void qs_prefetch_states(const qs_judge *judge, const qs_thread *thread, const qs_key *states, size_t count);

/* Both add to the expansion. The first is true if the state is quiet, and the second judges it too. */
bool qs_add_successors(qs_tester *tester, qs_key state, qs_wanted wanted, qs_expansion *expansion);
qs_judgement qs_expand_by_system(qs_tester *tester, qs_key state, qs_expansion *expansion);
/* Judges a state as one that is not quiet. */
qs_judgement qs_judge_unexpanded(qs_tester *tester, qs_key state);

#endif
