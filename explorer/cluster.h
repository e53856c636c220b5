/* One search over several ranks. A state belongs to the rank that its fingerprint names. The ranks work alone
 * between conferences, at which each tells all the others where it stands, and hands over their states.
 *   1. Every decision that the ranks must share is taken from a conference.
 *   2. A rank that fails says so at its next conference, whichever that is. It is then the last for all. */
#ifndef QS_EXPLORER_CLUSTER_H
#define QS_EXPLORER_CLUSTER_H

#include "explorer/search.h"

/* These do nothing in a search without a network. */
bool qs_cluster_open(qs_search *search, qs_error *error);
void qs_cluster_close(qs_search *search);

/* Moves the states of other ranks from `hand->worker.found` to `hand->foreign`. */
void qs_set_aside_foreign(const qs_search *search, qs_hand *hand);

/* Replaces this rank's `standing` with that of the whole search, and `search->stopped_by` with any rank's.
 * States from other ranks go into the first hand. If `is_well` is false, `error` is why, and all ranks fail
 * with it. */
bool qs_confer(qs_search *search, bool is_well, qs_standing *standing, qs_error *error);

#endif
