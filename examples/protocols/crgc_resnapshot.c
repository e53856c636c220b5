/* CRGC, but an actor may take a new snapshot at any time. */
#include <quiesce.h>

#include "properties/crgc.h"

QS_RULE(SNAPSHOT, crgc_actor, a, "replaces its snapshot with a copy of its record")
{
    a->snapshot.is_set = true;
    a->snapshot.value = a->live;
}

QS_EXPORT_PROTOCOL("crgc-resnapshot", .base = &qs_crgc);
