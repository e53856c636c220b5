/* The order in which a step's messages leave. Those of one kind in a row may leave in any order, since a real
 * set has no order. */
#ifndef QS_TRACES_CONFORM_ROWS_H
#define QS_TRACES_CONFORM_ROWS_H

#include "model/world.h"

/* Starts as {sent, has_left}, with a false for each message. */
typedef struct qs_rows {
    const qs_queue *sent;
    bool *has_left;
    size_t count;      /* of those that have left */
    size_t first, end; /* the row that is leaving, from its first message that has yet to */
    bool is_sorted;
} qs_rows;

/* The first message to this receiver that may leave now; or else the first of all that may. One must be
 * left. */
size_t qs_next_to_leave(qs_rows *rows, qs_ref to);
void qs_let_leave(qs_rows *rows, size_t position);

#endif
