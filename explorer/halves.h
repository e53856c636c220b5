/* The fast way to expand states when no reduction is on. Far fewer halves exist than states, so each thread
 * caches a half's moves, and expanding a state comes down to reading two lists. */
#ifndef QS_EXPLORER_HALVES_H
#define QS_EXPLORER_HALVES_H

#include "explorer/worker.h"

/* As qs_expand. */
uint32_t qs_expand_by_halves(qs_worker *worker, qs_key key);
/* A hint that the state will be expanded soon. */
void qs_prefetch_halves(const qs_worker *worker, qs_key key);
void qs_half_cache_free(qs_worker *worker);

#endif
