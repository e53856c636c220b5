/* States as a view shows them. A view erases what some properties do not read, so many states look alike in
 * it.
 */
#ifndef QS_EXPLORER_JUDGE_VIEWS_H
#define QS_EXPLORER_JUDGE_VIEWS_H

#include "explorer/state/vector.h"

typedef struct qs_views {
    unsigned used; /* QS_BIT of each */
    unsigned notes[QS_MAX_VIEWS];
    qs_cache *queues;
} qs_views;

void qs_views_init(qs_views *views, qs_thread *thread, unsigned used);

/* A process state, a queue or the commons, as the view shows it. */
qs_id qs_as_shown(const qs_views *views, qs_thread *thread, qs_id component, unsigned view);
bool qs_is_hidden(const qs_views *views, qs_thread *thread, qs_id envelope, unsigned view);

/* The id of a record of all that the view shows of one part. No two views have the same record. */
qs_id qs_part_as_shown(const qs_views *views, qs_thread *thread, unsigned part, uint32_t number,
                       unsigned view);

#endif
