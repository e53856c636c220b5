/* An actor's moves depend on the commons. Where objects make those many, a level's states are put in groups
 * that share them, so that the caches hold all that a group needs. The order within a level affects no
 * result. */
#ifndef QS_EXPLORER_GATHER_H
#define QS_EXPLORER_GATHER_H

#include "explorer/crew.h"
#include "explorer/worker.h"

/* `worker` is only read. Without memory to spare, it does nothing. */
void qs_gather_by_commons(const qs_worker *worker, qs_crew *crew, unsigned threads, qs_key *level,
                          size_t count);

#endif
