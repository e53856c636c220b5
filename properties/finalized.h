/* Which sets of DRL snapshots are finalized, from the definition. It shares no code with the aggregator. */
#ifndef QS_PROPERTIES_FINALIZED_H
#define QS_PROPERTIES_FINALIZED_H

#include "model/drl/facts.h"
#include "model/spec.h"

/* `store` is a map of drl_snapshot. `to_the_letter` is the variant printed-entailment. Returns an irrelevant
 * refob of the snapshots in `subset`, or NULL if they are finalized. */
const drl_refob *drl_first_irrelevant(const qs_map *store, const qs_set *subset, bool to_the_letter);

/* The union of the finalized subsets. */
qs_set drl_finalized_union(qs_host *host, const qs_map *store, bool to_the_letter);
/* The same, by trying every subset. */
qs_set drl_finalized_union_by_force(qs_host *host, const qs_map *store, bool to_the_letter);

void drl_draw_snapshot(qs_host *host, qs_ref actor, const qs_map *facts, const char *note);

#endif
