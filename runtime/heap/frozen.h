/* Frozen objects' interiors and frontiers, which model/marks.h defines. */
#ifndef QS_RUNTIME_HEAP_FROZEN_H
#define QS_RUNTIME_HEAP_FROZEN_H

#include "runtime/heap/trace.h"

/* Sets the flags of the objects that the last rule froze, which are in `host->frozen`. */
void qs_rt_publish_frozen(qs_rt_context *host);

void qs_rt_push_interior(qs_rt_context *host, qs_stack *stack, qs_ref frozen);
void qs_rt_push_frontier(qs_rt_context *host, qs_stack *stack, qs_ref frozen);

#endif
