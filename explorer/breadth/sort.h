/* Sorting keys. */
#ifndef QS_EXPLORER_BREADTH_SORT_H
#define QS_EXPLORER_BREADTH_SORT_H

#include "explorer/state/key.h"

/* Sorts the keys, removes repeats, and updates `*count`. `spare` has room for as many. The result is in one
 * of the two arrays, and that one is returned. */
qs_key *qs_sort_distinct(qs_key *keys, qs_key *spare, size_t *count);

#endif
