/* Deciding the properties of a state, once for all the states that look alike in a view. */
#ifndef QS_EXPLORER_JUDGE_H
#define QS_EXPLORER_JUDGE_H

#include "explorer/vector.h"

/* One part of a state, as each view in use shows it, and as the screen does. */
typedef struct qs_sights {
    qs_id in[QS_MAX_VIEWS];
    qs_needs needs;
} qs_sights;

/* A state, a queue or the commons, as the view shows it. */
qs_id qs_blurred(qs_worker *worker, qs_id component, unsigned view);
bool qs_is_hidden(qs_worker *worker, qs_id envelope, unsigned view);

qs_sights qs_sights_of(qs_worker *worker, unsigned part, uint32_t number, qs_id commons);

/* QS_BIT of each checked property that the state breaks. */
uint32_t qs_judge(qs_worker *worker, qs_key key, const qs_sights *const sights[QS_PARTS], bool is_quiet);

/* The same, for any properties, by evaluating each on the world. */
uint32_t qs_judge_world(qs_worker *worker, const qs_world *world, uint32_t properties);

#endif
