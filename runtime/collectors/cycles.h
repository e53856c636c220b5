/* Choosing which closed sets a detector of MAC's kind proposes. */
#ifndef QS_RUNTIME_COLLECTORS_CYCLES_H
#define QS_RUNTIME_COLLECTORS_CYCLES_H

#include "runtime/core/core.h"

/* One stale member cancels a whole proposal, so garbage is proposed in several. */
enum { QS_RT_PROPOSALS = 8 };

/* Splits the largest closed subset of `perceived`, a map of mac_perception, into closed sets, of which some
 * may be empty. An entry's `external` is a map of qs_count if `is_weighted`, and otherwise a set. */
void qs_rt_find_closed_sets(qs_rt_context *host, const qs_map *perceived, bool is_weighted,
                            qs_set sets[QS_RT_PROPOSALS]);

#endif
