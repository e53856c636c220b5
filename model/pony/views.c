#include "model/pony/views.h"

void qs_pony_apply_weights(qs_host *host, pony_detector *k, qs_ref actor, qs_counts weights)
{
    QS_EACH(const qs_count, held, &weights)
        if (!pony_view_in_table(k, held->key))
            *QS_PUT(host, pony_view, &k->views, held->key) = (pony_view){held->key};
    QS_EACH(const qs_count, edge, &QS_GET(const pony_view, &k->views, actor)->edges)
        if (!pony_view_in_table(k, edge->key))
            qs_count_add(host, &weights, edge->key, edge->count);
    QS_PUT(host, pony_view, &k->views, actor)->edges = weights;
}

/* Adds the blocked views that these lead to by way of blocked views. */
static qs_set with_blocked_reach(qs_host *host, const pony_detector *k, qs_set reached)
{
    qs_stack pending = {0};
    QS_FOR(actor, &reached)
        qs_push(host, &pending, actor);
    for (qs_ref actor; (actor = qs_pop(&pending)) != QS_NONE;)
        QS_EACH(const qs_count, edge, &QS_GET(const pony_view, &k->views, actor)->edges)
            if (QS_GET(const pony_view, &k->views, edge->key)->blocked && qs_add(host, &reached, edge->key))
                qs_push(host, &pending, edge->key);
    return reached;
}

/* No scan can enter such a view again, so the model forgets it, and any edges to it. */
static void forget_views(qs_host *host, pony_detector *k, const qs_set *actors)
{
    QS_FOR(actor, actors)
        QS_ERASE(host, pony_view, &k->views, actor);
    const qs_set holders = QS_KEYS(host, pony_view, &k->views);
    QS_FOR(holder, &holders)
        QS_FOR(actor, actors)
            if (qs_count_of(&QS_GET(const pony_view, &k->views, holder)->edges, actor))
                QS_ERASE(host, qs_count, &QS_PUT(host, pony_view, &k->views, holder)->edges, actor);
}

void qs_pony_remove_views(qs_host *host, pony_detector *k, const qs_set *actors, bool keeps_beliefs)
{
    QS_FOR(actor, actors) {
        if (!QS_GET(const pony_view, &k->views, actor))
            continue;
        pony_view *view = QS_PUT(host, pony_view, &k->views, actor);
        *view = (pony_view){actor, view->count, view->edges, view->blocked && keeps_beliefs, .removed = true};
    }
    qs_set in_table = {0}, unreached = {0};
    QS_EACH(const pony_view, view, &k->views)
        if (!view->removed)
            qs_add(host, &in_table, view->actor);
    const qs_set reached = with_blocked_reach(host, k, in_table);
    QS_EACH(const pony_view, view, &k->views)
        if (!qs_has(&reached, view->actor))
            qs_add(host, &unreached, view->actor);
    forget_views(host, k, &unreached);
}

qs_set qs_pony_scan(qs_host *host, pony_detector *k, qs_ref root)
{
    qs_set covered = {0}, live = {0};
    qs_add(host, &covered, root);
    covered = with_blocked_reach(host, k, covered);
    qs_counts held = {0};
    QS_FOR(actor, &covered) {
        if (QS_GET(const pony_view, &k->views, actor)->waiting)
            QS_PUT(host, pony_view, &k->views, actor)->waiting = false;
        QS_EACH(const qs_count, edge, &QS_GET(const pony_view, &k->views, actor)->edges)
            qs_count_add(host, &held, edge->key, edge->count);
    }
    QS_FOR(actor, &covered)
        if (QS_GET(const pony_view, &k->views, actor)->count != qs_count_of(&held, actor))
            qs_add(host, &live, actor);
    live = with_blocked_reach(host, k, live);
    QS_FOR(actor, &live)
        qs_remove(host, &covered, actor);
    return covered;
}
