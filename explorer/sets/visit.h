/* Going through the states of a set one by one, on all threads. */
#ifndef QS_EXPLORER_SETS_VISIT_H
#define QS_EXPLORER_SETS_VISIT_H

#include "explorer/expand/expander.h"
#include "explorer/sets/locals.h"
#include "explorer/support/thread_pool.h"

/* A visitor returns one of these, or else the property that the state breaks. */
enum { QS_GO_ON = -1, QS_SEEN_ENOUGH = -2 };

/* It runs under qs_guarded on the expander's pool, and must not change the forest. */
typedef int qs_state_visitor(void *context, qs_expander *expander, const qs_sequence *state,
                             const qs_vector *vector);

typedef struct qs_visitors {
    qs_forest *forest;
    const qs_locals *locals;
    qs_thread_pool *threads;
    qs_expander *expanders; /* one for each thread. The first one's thread is the forest's */
    unsigned count;
    /* The state at which the latest visit ended early, and whether that was because the visitor gave up. */
    qs_sequence last;
    bool has_failed_at_last;
} qs_visitors;

/* Visits every state, or else `samples` of them at random. It returns what the visitor did for the first at
 * which that did not go on, which is the same state for any number of threads. */
int qs_visit(qs_visitors *visitors, qs_mdd set, uint64_t samples, qs_state_visitor *visit, void *context);

/* A member of a set that is not empty. Each edge of a node is as likely, which favours rare local states. */
void qs_random_member(const qs_forest *forest, qs_mdd set, uint64_t seed, qs_sequence *state);

#endif
