/* Which actors are garbage, which the collector takes for garbage, and about which it could not know. */
#ifndef QS_PROPERTIES_CRGC_GARBAGE_H
#define QS_PROPERTIES_CRGC_GARBAGE_H

#include "model/crgc/state.h"

QS_VARIANT(no_counts, "the collector does not compare the messages sent with those received",
           .is_faulty = true);
QS_VARIANT(no_closure, "the collector does not wait for the snapshots of those that may hold a reference",
           .is_faulty = true);
QS_VARIANT(no_monitors, "the collector does not look at who monitors whom", .is_faulty = true);
QS_VARIANT(no_sticky, "the collector treats a sticky actor as any other", .is_faulty = true);
QS_VARIANT(no_ingress, "the collector does not count what was let in from an exiled node", .is_faulty = true);

/* Each result has a flag for each actor, and lasts as long as the call of the property. An actor that
 * monitors one on another node may be woken by a fault, so it is quiescent only `up_to_a_fault`. */

/* The actors that can never be busy again, from the live state alone. */
const bool *qs_crgc_quiescent(qs_host *host, const qs_world *world, bool up_to_a_fault);
/* Those that the collector takes to be so, from the snapshots alone. */
const bool *qs_crgc_appears_quiescent(qs_host *host, const qs_world *world, bool up_to_a_fault);
/* Those for which the snapshots are too old or too few for the collector to tell. */
const bool *qs_crgc_insufficient(qs_host *host, const qs_world *world);

/* The references that the snapshots say that one actor holds to another, at [holder * actors + target]. */
const int32_t *qs_crgc_apparent_references(qs_host *host, const qs_world *world);

static inline const crgc_actor *crgc_actor_in(const qs_world *world, qs_ref actor)
{
    return qs_state_of(world, actor);
}

/* Whether the actor's snapshot counts all the references to `target` that it has given up. */
static inline bool crgc_is_recent_for(const crgc_actor *a, qs_ref target)
{
    return a->snapshot.is_set &&
           qs_count_of(&a->live.deactivated, target) == qs_count_of(&a->snapshot.value.deactivated, target);
}

static inline bool crgc_is_up_to_date(const crgc_actor *a)
{
    return a->snapshot.is_set && QS_EQUAL(crgc_record, a->live, a->snapshot.value);
}

#endif
