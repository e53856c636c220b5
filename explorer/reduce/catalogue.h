/* The list of reductions. */
#ifndef QS_EXPLORER_REDUCE_CATALOGUE_H
#define QS_EXPLORER_REDUCE_CATALOGUE_H

#include "explorer/reduce/reduction.h"

/* The reduction that wraps the exact system is at 0, and each later one wraps those before. NULL past the
 * end. */
const qs_reducer *qs_reducer_at(size_t index);

/* Those of the `allowed` reductions that the model declares, and that are sound for its options. */
unsigned qs_usable_reductions(const qs_model *model, unsigned allowed, bool uses_views);

#endif
