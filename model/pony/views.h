/* The detector's table of views, and its scan. */
#ifndef QS_MODEL_PONY_VIEWS_H
#define QS_MODEL_PONY_VIEWS_H

#include "model/pony/state.h"

/* NULL unless the table has a view of the actor. */
static inline const pony_view *pony_view_in_table(const pony_detector *k, qs_ref actor)
{
    const pony_view *view = QS_GET(const pony_view, &k->views, actor);
    return view && !view->removed ? view : NULL;
}

/* Gives the actor's view the edges of a report. An edge whose target has left the table is not removed. */
void qs_pony_apply_weights(qs_host *host, pony_detector *k, qs_ref actor, qs_counts weights);

/* Takes views out of the table. With `keeps_beliefs`, one that is blocked stays as it was for any edge to it.
 */
void qs_pony_remove_views(qs_host *host, pony_detector *k, const qs_set *actors, bool keeps_beliefs);

/* The blocked views that the root reaches stop waiting. Returns those of them that seem to be garbage. */
qs_set qs_pony_scan(qs_host *host, pony_detector *k, qs_ref root);

#endif
