#include "properties/crgc.h"
#include "properties/crgc/garbage.h"
#include "properties/crgc/views.h"

static bool is_sound(qs_host *host, const qs_world *world, bool up_to_a_fault)
{
    const bool *appears = qs_crgc_appears_quiescent(host, world, up_to_a_fault),
               *is = qs_crgc_quiescent(host, world, up_to_a_fault);
    QS_EACH_ACTOR(host, a)
        if (appears[qs_index(a)] && !is[qs_index(a)])
            return qs_refute(host, "%s appears quiescent, but can still become busy", qs_name(host, a));
    return true;
}

static bool is_complete(qs_host *host, const qs_world *world, bool up_to_a_fault)
{
    const bool *appears = qs_crgc_appears_quiescent(host, world, up_to_a_fault),
               *is = qs_crgc_quiescent(host, world, up_to_a_fault),
               *insufficient = qs_crgc_insufficient(host, world);
    QS_EACH_ACTOR(host, a)
        if (is[qs_index(a)] && !insufficient[qs_index(a)] && !appears[qs_index(a)] &&
            !qs_crgc_is_exiled(host, a))
            return qs_refute(
                host, "%s is quiescent and the snapshots are sufficient for it, but it does not appear so",
                qs_name(host, a));
    return true;
}

QS_INVARIANT(sound, "an actor that appears quiescent is quiescent", .views = CRGC_LIVE | CRGC_SNAPSHOTS)
{
    return is_sound(host, world, false);
}

QS_INVARIANT(complete,
             "a quiescent actor appears so, if the snapshots are sufficient for it and it is not exiled",
             .views = CRGC_LIVE | CRGC_SNAPSHOTS | CRGC_SUFFICIENCY)
{
    return is_complete(host, world, false);
}

QS_INVARIANT(sufficient, "an actor appears quiescent only if the snapshots are sufficient for it",
             .views = CRGC_SNAPSHOTS | CRGC_SUFFICIENCY)
{
    const bool *appears = qs_crgc_appears_quiescent(host, world, false),
               *insufficient = qs_crgc_insufficient(host, world);
    QS_EACH_ACTOR(host, a)
        if (appears[qs_index(a)] && insufficient[qs_index(a)])
            return qs_refute(host, "%s appears quiescent, but the snapshots are not sufficient for it",
                             qs_name(host, a));
    return true;
}

QS_INVARIANT(up_to_a_fault,
             "sound and complete hold too for what only a further fault could wake, unless that has come",
             .only_if_named = true)
{
    const bool *appears = qs_crgc_appears_quiescent(host, world, true);
    QS_EACH_ACTOR(host, a)
        QS_FOR(watched, &crgc_actor_in(world, a)->snapshot.value.monitored)
            if (appears[qs_index(a)] && qs_crgc_is_exiled(host, watched))
                return true;
    return is_sound(host, world, true) && is_complete(host, world, true);
}

QS_WITNESS(garbage, "an actor is quiescent", .views = CRGC_LIVE)
{
    const bool *is = qs_crgc_quiescent(host, world, false);
    QS_EACH_ACTOR(host, a)
        if (is[qs_index(a)])
            return true;
    return false;
}

typedef bool relation(qs_host *host, qs_ref holder, const crgc_record *live, qs_ref target);

/* Whether some actor appears quiescent though another stands in that relation to it. */
static bool detects_despite(qs_host *host, const qs_world *world, relation *stands)
{
    const bool *appears = qs_crgc_appears_quiescent(host, world, false);
    QS_EACH_ACTOR(host, b)
        QS_EACH_ACTOR(host, a)
            if (appears[qs_index(b)] &&
                (!stands || (a != b && stands(host, a, &crgc_actor_in(world, a)->live, b))))
                return true;
    return false;
}

QS_WITNESS(detection, "an actor appears quiescent", .views = CRGC_SNAPSHOTS)
{
    return detects_despite(host, world, NULL);
}

static bool is_busy_and_has_let_go(qs_host *host, qs_ref holder, const crgc_record *live, qs_ref target)
{
    (void)host, (void)holder;
    return live->status == busy && !qs_count_of(&live->active, target) &&
           qs_count_of(&live->deactivated, target);
}

QS_WITNESS(deactivated_garbage, "an actor appears quiescent while one that has given it up is busy")
{
    return detects_despite(host, world, is_busy_and_has_let_go);
}

static bool holds_and_has_halted(qs_host *host, qs_ref holder, const crgc_record *live, qs_ref target)
{
    (void)host, (void)holder;
    return live->status == halted && qs_count_of(&live->active, target);
}

QS_WITNESS(halted_garbage, "an actor appears quiescent though one that has halted holds it")
{
    return detects_despite(host, world, holds_and_has_halted);
}

static bool holds_and_is_exiled(qs_host *host, qs_ref holder, const crgc_record *live, qs_ref target)
{
    return qs_count_of(&live->active, target) && qs_crgc_is_exiled(host, holder) &&
           !qs_crgc_is_exiled(host, target);
}

QS_WITNESS(exiled_garbage, "an actor that is not exiled appears quiescent though an exiled one holds it")
{
    return detects_despite(host, world, holds_and_is_exiled);
}

static const qs_reducible reducible = {QS_IN_ACTORS, QS_IN_ACTORS};

#define IN_EVERY_MODEL sound, complete, no_counts, no_closure, garbage, detection, deactivated_garbage
#define WITH_MONITORS IN_EVERY_MODEL, no_monitors, no_sticky, halted_garbage
#define SHOWN                                                                                                \
    .views = qs_crgc_views, .blur_node = qs_crgc_blur_node, .blur_shared = qs_crgc_blur_shared,              \
    .reducible = &reducible, .draw = qs_crgc_draw, .belief_name = "what the snapshots say"

const qs_definition qs_crgc = {
    "crgc", "conflict-replicated garbage collection (Plyukhin, Agha and Montesi, PLDI 2025)", &qs_crgc_rules,
    QS_DECLARATIONS(IN_EVERY_MODEL, sufficient), SHOWN};
const qs_definition qs_crgc_monitors = {
    "crgc-monitors", "CRGC with actors that halt, monitor each other or are sticky", &qs_crgc_monitors_rules,
    QS_DECLARATIONS(WITH_MONITORS, sufficient), SHOWN};
const qs_definition qs_crgc_exile = {
    "crgc-exile", "CRGC with monitors, dropped messages and nodes that are exiled", &qs_crgc_exile_rules,
    QS_DECLARATIONS(WITH_MONITORS, up_to_a_fault, no_ingress, exiled_garbage), SHOWN};
