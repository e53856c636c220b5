/* One rule spawns the first time that it is taken, and only counts after that. */
#include <quiesce.h>

QS_STRUCT(worker, (qs_int, phase));

QS_RULE(WORK, worker, a, "works")
{
    QS_GUARD(host, qs_self(host) == qs_actor_ref(0) && a->phase < 3);
    if (a->phase++ == 0)
        qs_spawn(host);
}

QS_INVARIANT(small, "the phase stays below 3")
{
    return QS_STATE(host, worker, qs_actor_ref(0))->phase < 3 || qs_refute(host, "it is 3");
}

QS_EXPORT_PROTOCOL("sometimes-spawns", "a rule that spawns once", .actor = QS_TYPE(worker), .actors = 2);
