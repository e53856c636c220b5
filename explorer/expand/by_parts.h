/* The fast way to expand a state when no reduction is on. It gives what the exact system would, but reads the
 * cached moves of the state's three parts, and never unpacks it. */
#ifndef QS_EXPLORER_EXPAND_BY_PARTS_H
#define QS_EXPLORER_EXPAND_BY_PARTS_H

#include "explorer/expand/expansion.h"
#include "explorer/expand/part_cache.h"

/* The summaries of a state's parts. */
typedef struct qs_summaries {
    const qs_part_summary *of[QS_PARTS];
} qs_summaries;

enum { QS_LOOKED_UP_TOGETHER = 32 };

/* Finds what the cache has for each state, and starts to load what expanding them will read. What it lacks is
 * left NULL. Doing this for many states at once lets their cache misses overlap. */
void qs_look_up_parts(const qs_part_reader *reader, const qs_key *states, size_t count, qs_summaries *found);

/* `known` is from qs_look_up_parts, or is zeroed. */
qs_judgement qs_expand_by_parts(qs_part_reader *reader, qs_judge *judge, qs_key state,
                                const qs_summaries *known, qs_expansion *expansion);

#endif
