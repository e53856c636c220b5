/* All the states that a set leads to, by saturation (Ciardo, Lüttgen and Siminiceanu). A node is saturated if
 * no step that stays within its levels adds to it. Saturating the lowest nodes first keeps the diagrams
 * small, where adding one step at a time does not. */
#ifndef QS_EXPLORER_SETS_SATURATION_H
#define QS_EXPLORER_SETS_SATURATION_H

#include "explorer/sets/image.h"

/* Starts as {0}, but for `images`. */
typedef struct qs_saturation {
    qs_images *images;
    qs_table results;
    qs_buffer contexts;               /* what has been found in each; see saturation.c */
    qs_buffer growing;                /* for each local state, its edge in the node that is being saturated */
    qs_buffer values[QS_MOST_LEVELS]; /* of qs_local: those that such a node has */
    qs_buffer queues[QS_MOST_LEVELS]; /* a heap of those whose steps are still to be taken */
    qs_mdd arriving;                  /* the states that are being handed to their contexts */
} qs_saturation;

void qs_saturation_free(qs_saturation *saturation, qs_budget *budget);

/* After it has given up, it may be called again with the same set. */
qs_mdd qs_saturate(qs_saturation *saturation, qs_mdd first_states);

/* At least this many states have been found so far. */
qs_count128 qs_states_found(const qs_saturation *saturation);

#endif
