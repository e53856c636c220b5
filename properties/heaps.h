/* What ORCA, mac-weighted and orca-mac have in common: the truth about heaps, counts and messages. Each
 * actor's state starts with an orca_actor. Nothing here calls a rule. */
#ifndef QS_PROPERTIES_HEAPS_H
#define QS_PROPERTIES_HEAPS_H

#include "model/orca/state.h"
#include "model/world.h"

static inline const orca_actor *heaps_actor(const qs_world *world, qs_ref a)
{
    return qs_state_of(world, a);
}

static inline qs_ref heaps_owner(const qs_world *world, qs_ref x)
{
    return qs_is_object(x) ? qs_object_of(world, x)->owner : x;
}

static inline bool heaps_is_gone(const qs_world *world, qs_ref x)
{
    return qs_is_object(x) ? qs_object_of(world, x)->freed : qs_process_of(world, x)->collected;
}

/* RC(a, x). */
static inline qs_int heaps_count(const qs_world *world, qs_ref a, qs_ref x)
{
    return x == a ? heaps_actor(world, a)->rc.count : qs_count_of(&heaps_actor(world, a)->rc.counts, x);
}

static inline qs_int heaps_local_count(const qs_world *world, qs_ref x)
{
    return heaps_count(world, heaps_owner(world, x), x);
}

qs_set heaps_reach(qs_host *host, const qs_world *world, const qs_set *from);
/* `reach`, and the owners of its objects unless ORCA's variant leaves them out. */
qs_set heaps_trace(qs_host *host, const qs_world *world, const qs_set *from);
/* Whether the variant lets a frozen object's count stand for what it reaches in its owner's heap. */
bool heaps_counts_at_root(const qs_world *world);
/* What a message adds to its addresses' owners' counts once it is taken, as a map of qs_count. */
qs_map heaps_effect(qs_host *host, const qs_world *world, const qs_envelope *envelope);

bool heaps_wf5(qs_host *host, const qs_world *world);
bool heaps_sound(qs_host *host, const qs_world *world);
bool heaps_is_consistent(qs_host *host, const qs_world *world);
void heaps_draw(qs_host *host, const qs_world *world);

/* Views. The first shows counts and amounts; the second shows roots, and who has mail. */
void heaps_show_counts(qs_host *host, void *actor);
void heaps_show_roots(qs_host *host, void *actor);
bool heaps_show_addresses(qs_host *host, qs_ref to, void *message);

#define HEAPS_WF5_SUMMARY "for every address, LRC + IDC = FRC + AMC (WF5)"
#define HEAPS_SOUND_SUMMARY "nothing freed or collected can be reached, or has a message in flight to it"

#endif
