/* Runs are rebuilt backwards, since a set does not say how its states were reached. */
#ifndef QS_EXPLORER_SETS_PATHS_H
#define QS_EXPLORER_SETS_PATHS_H

#include "explorer/expand/result.h"
#include "explorer/sets/stepping.h"

/* Starts as {0}, but for `stepping`. */
typedef struct qs_way_back {
    qs_stepping *stepping;
    qs_buffer states;  /* of qs_sequence, from the end of the run */
    size_t loop_steps; /* how many of the last steps form a cycle */
    qs_world *world;
} qs_way_back;

void qs_way_back_free(qs_way_back *way, qs_budget *budget);

/* The earliest state so far. */
static inline qs_sequence qs_earliest_state(const qs_way_back *way)
{
    return QS_ITEM(&way->states, qs_sequence, way->states.count - 1);
}

void qs_begin_way_back(qs_way_back *way, const qs_sequence *end);
/* Begins with a cycle of housekeeping steps among the set's states, and is false if there is none. */
bool qs_begin_with_cycle(qs_way_back *way, qs_mdd set);

/* Goes back to a first state. Each of `layers` is the qs_mdd of the states at one distance from those. Until
 * it meets a layer, it goes by any way through `reached`, and is false if there is none. */
bool qs_go_back(qs_way_back *way, const qs_buffer *layers, qs_mdd reached);

/* Gives the finding the steps, and the start of any loop. `from` may be NULL. */
void qs_realise_way(qs_way_back *way, const qs_world *from, qs_finding *finding);

#endif
