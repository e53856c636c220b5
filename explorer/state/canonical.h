/* One state to stand for all that differ from it only in names. */
#ifndef QS_EXPLORER_STATE_CANONICAL_H
#define QS_EXPLORER_STATE_CANONICAL_H

#include "explorer/state/vector.h"

/* Renames the vector, in a way that depends only on its content. All renamings of a state give one result,
 * unless it has too many tokens or ties: that sets `thread->missed_canonical_form`, and costs only extra
 * states.
 */
void qs_canonicalise(qs_thread *thread, qs_vector *vector);

/* Renames the vector at random, as far as the space is symmetric. */
void qs_shuffle_names(qs_thread *thread, qs_vector *vector, uint64_t seed);

#endif
