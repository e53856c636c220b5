/* The fast way to expand a state when no reduction is on: read the cached moves of its three parts. */
#ifndef QS_EXPLORER_PARTS_H
#define QS_EXPLORER_PARTS_H

#include "explorer/worker.h"

/* As qs_expand. */
uint32_t qs_expand_by_parts(qs_worker *worker, qs_key key);

/* A hint that `soon` is about to be expanded, and `later` some states after it. */
void qs_prefetch_parts(const qs_worker *worker, qs_key soon, qs_key later);

#endif
