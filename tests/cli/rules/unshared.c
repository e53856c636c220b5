/* ORCA in which an owner may also clear a field of an object that it has shared: a race. */
#include "model/orca/actor.h"
#include "model/orca/program.h"
#include "properties/orca.h"
#include <quiesce.h>

static bool clear_field(qs_host *host, orca_actor *a, qs_ref o, qs_ref x)
{
    QS_EXPECT(host,
              a->status == ORCA_BUSY && orca_sees_object(host, a, o) && qs_has(qs_references(host, o), x),
              "the actor sees no such field");
    QS_EXPECT(host, qs_unshared(host, o) || qs_owner(host, o) == qs_self(host),
              "only the owner may clear a field of a shared object");
    QS_EFFECT(host);
    qs_unlink(host, o, x);
    return true;
}
QS_ADAPT(clear_field, self, args->x, args->y);

QS_EXPORT_CHANGE(qs_orca, .name = "owner-unlinks", .replace = QS_RULES({"UNLINK", .fire = clear_field_step}));
