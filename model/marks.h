/* The reference host's help with tracing objects. The native host keeps most marks beside the objects, and
 * remembers frontiers. Rules get it from model/host.h. */
#ifndef QS_MODEL_MARKS_H
#define QS_MODEL_MARKS_H

#include "model/reference.h"

/* The addresses that one trace has met. A rule has one such value at a time, and clears it. Only marks that
 * start with `are_read` may be given to qs_is_marked and to the two functions on unmarked objects. */
typedef struct qs_marks {
    bool are_read;
    qs_set marked;
} qs_marks;

/* True if the address was not marked before. */
static inline bool qs_mark(qs_host *host, qs_marks *marks, qs_ref address)
{
    return qs_add(host, &marks->marked, address);
}

static inline bool qs_is_marked(const qs_host *host, const qs_marks *marks, qs_ref address)
{
    (void)host;
    return qs_has(&marks->marked, address);
}

static inline void qs_clear_marks(qs_host *host, qs_marks *marks)
{
    qs_clear(host, &marks->marked);
}

/* Whether one of this actor's objects is not marked. */
bool qs_has_unmarked(qs_host *host, const qs_marks *marks);
void qs_free_unmarked(qs_host *host, const qs_marks *marks);

/* A frozen object's *interior* is what it reaches through objects that have the same owner. Its *frontier* is
 * the other addresses that it and its interior hold. */

/* Pushes the members of the interior that the object holds itself. Those of the frontier may be freed. */
void qs_push_interior(qs_host *host, qs_stack *stack, qs_ref frozen);
/* It may leave out what it has pushed before with the same marks. */
void qs_push_frontier(qs_host *host, qs_marks *marks, qs_stack *stack, qs_ref frozen);

/* Whether this actor's roots hold the address, or lead to it through objects. */
bool qs_roots_reach(qs_host *host, const qs_set *roots, qs_ref address);

#endif
