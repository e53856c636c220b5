#include "properties/crgc/views.h"
#include "properties/crgc/garbage.h"

static qs_set set_of(qs_host *host, const bool *flags)
{
    qs_set actors = {0};
    QS_EACH_ACTOR(host, actor)
        if (flags[qs_index(actor)])
            qs_add(host, &actors, actor);
    return actors;
}

static crgc_record ties_of(qs_host *host, const crgc_record *record)
{
    crgc_record ties = {.monitored = record->monitored};
    QS_EACH(const qs_count, held, &record->active)
        qs_count_add(host, &ties.active, held->key, 1);
    return ties;
}

static void keep_only_shunning(qs_host *host, crgc_ingresses *all)
{
    const crgc_ingresses before = *all;
    QS_CLEAR(host, all);
    QS_FOR(ingress, &before)
        if (ingress.shunned)
            QS_INSERT(host, crgc_ingress, all, {ingress.from, ingress.to, true});
}

static void show_live_actor(qs_host *host, void *actor)
{
    crgc_actor *a = actor;
    crgc_record shown = ties_of(host, &a->live);
    shown.status = a->live.status;
    shown.sticky = a->live.sticky;
    *a = (crgc_actor){shown};
}

static qs_set digest_live(qs_host *host, const qs_world *world)
{
    return set_of(host, qs_crgc_quiescent(host, world, false));
}

static void show_snapshot(qs_host *host, void *actor)
{
    crgc_actor *a = actor;
    a->live = (crgc_record){0};
    qs_clear(host, &a->snapshot.value.active);
    QS_CLEAR(host, &a->dropped);
}

static bool hide_message(qs_host *host, qs_ref to, void *message)
{
    (void)host, (void)to, (void)message;
    return false;
}

static qs_set digest_snapshots(qs_host *host, const qs_world *world)
{
    return set_of(host, qs_crgc_appears_quiescent(host, world, false));
}

/* Only how the snapshot differs from the live record matters. `received` shows whether it differs at all, and
 * each count in `deactivated` whether it does there. */
static void show_staleness(qs_host *host, void *actor)
{
    crgc_actor *a = actor;
    crgc_record shown = ties_of(host, &a->live);
    shown.status = a->live.status == halted ? halted : busy;
    shown.received = crgc_is_up_to_date(a);
    QS_EACH(const qs_count, past, &a->live.deactivated)
        if (qs_node_count(host) || !crgc_is_recent_for(a, past->key))
            qs_count_add(host, &shown.deactivated, past->key, crgc_is_recent_for(a, past->key) ? 1 : 2);
    a->snapshot.is_set = a->snapshot.value.status == halted;
    a->snapshot.value = (crgc_record){0};
    a->live = shown;
}

static qs_set digest_sufficiency(qs_host *host, const qs_world *world)
{
    const bool *insufficient = qs_crgc_insufficient(host, world);
    qs_set excused = {0};
    QS_EACH_ACTOR(host, actor)
        if (insufficient[qs_index(actor)] || qs_crgc_is_exiled(host, actor))
            qs_add(host, &excused, actor);
    return excused;
}

enum { LIVE, SNAPSHOTS, SUFFICIENCY };

const qs_view qs_crgc_views[] = {
    [LIVE] = {"live", show_live_actor, .digest = digest_live},
    [SNAPSHOTS] = {"snapshots", show_snapshot, .blur_message = hide_message, .digest = digest_snapshots},
    [SUFFICIENCY] = {"sufficiency", show_staleness, .digest = digest_sufficiency},
    {0},
};

void qs_crgc_blur_node(qs_host *host, void *node, unsigned view)
{
    if (view == LIVE)
        *(crgc_node *)node = (crgc_node){0};
    else if (view == SUFFICIENCY)
        keep_only_shunning(host, &((crgc_node *)node)->snapshots);
}

void qs_crgc_blur_shared(qs_host *host, void *shared, unsigned view)
{
    if (view == SNAPSHOTS)
        *(crgc_shared *)shared = (crgc_shared){0};
    else
        keep_only_shunning(host, &((crgc_shared *)shared)->ingress);
}

static qs_look look_of(const crgc_record *record)
{
    return record->status == halted ? QS_LOOK_GONE
           : record->sticky         ? QS_LOOK_ROOT
           : record->status == busy ? QS_LOOK_ACTIVE
                                    : QS_LOOK_BLOCKED;
}

static void draw_record(qs_host *host, qs_layer layer, qs_ref actor, const crgc_record *record,
                        const char *note)
{
    qs_draw_node(host, layer, actor, look_of(record), note);
    QS_FOR(watched, &record->monitored)
        qs_draw_edge(host, layer, actor, watched, "monitors");
}

void qs_crgc_draw(qs_host *host, const qs_world *world)
{
    const bool *quiescent = qs_crgc_quiescent(host, world, false),
               *appears = qs_crgc_appears_quiescent(host, world, false);
    const int32_t *apparent = qs_crgc_apparent_references(host, world);
    QS_EACH_ACTOR(host, actor) {
        const crgc_actor *a = crgc_actor_in(world, actor);
        const char *fate = qs_crgc_is_exiled(host, actor) ? "exiled"
                           : quiescent[qs_index(actor)]   ? "quiescent"
                                                          : NULL;
        draw_record(host, QS_TRUTH, actor, &a->live,
                    qs_node_count(host) ? qs_format(host, "%s%son %s", fate ? fate : "", fate ? ", " : "",
                                                    qs_name(host, qs_node_of(host, actor)))
                                        : fate);
        if (a->snapshot.is_set)
            draw_record(host, QS_BELIEF, actor, &a->snapshot.value,
                        appears[qs_index(actor)] ? "appears quiescent" : NULL);
        else
            qs_draw_node(host, QS_BELIEF, actor, QS_LOOK_ACTIVE, "no snapshot");
        QS_EACH_ACTOR(host, other) {
            if (other != actor && qs_count_of(&a->live.active, other))
                qs_draw_edge(host, QS_TRUTH, actor, other, NULL);
            if (other != actor && apparent[qs_index(actor) * qs_actor_count(host) + qs_index(other)] > 0)
                qs_draw_edge(host, QS_BELIEF, actor, other, NULL);
        }
    }
}
