/* The rules that the authors' `Monitors` adds: actors halt and watch each other, and a sticky one may be
 * woken from outside. */
#include "model/crgc/actor.h"

QS_RULE(HALT, crgc_actor, a, "a busy actor stops for good")
{
    crgc_require_status(host, a, busy);
    a->live.status = halted;
    qs_add(host, &QS_SHARED(host, crgc_shared)->halted_actors, qs_self(host));
}

QS_RULE(MONITOR, crgc_actor, a, "asks to be told when an acquaintance fails")
{
    crgc_require_status(host, a, busy);
    const qs_set known = crgc_acquaintances(host, a);
    qs_add(host, &a->live.monitored, qs_pick(host, &known));
}

QS_RULE(NOTIFY, crgc_actor, a, "an idle actor is told that one which it monitors has halted or is exiled")
{
    crgc_require_status(host, a, idle);
    const qs_ref b = qs_pick(host, &a->live.monitored);
    QS_GUARD(host, qs_has(&QS_SHARED(host, crgc_shared)->halted_actors, b) || qs_crgc_is_exiled(host, b));
    qs_remove(host, &a->live.monitored, b);
    a->live.status = busy;
}

QS_RULE(UNMONITOR, crgc_actor, a, "stops monitoring an actor")
{
    crgc_require_status(host, a, busy);
    qs_remove(host, &a->live.monitored, qs_pick(host, &a->live.monitored));
}

QS_RULE(REGISTER, crgc_actor, a, "becomes sticky")
{
    QS_GUARD(host, !a->live.sticky);
    crgc_require_status(host, a, busy);
    a->live.sticky = true;
}

QS_RULE(WAKEUP, crgc_actor, a, "an idle, sticky actor is woken from outside")
{
    QS_GUARD(host, a->live.sticky);
    crgc_require_status(host, a, idle);
    a->live.status = busy;
}

QS_RULE(UNREGISTER, crgc_actor, a, "stops being sticky")
{
    QS_GUARD(host, a->live.sticky);
    crgc_require_status(host, a, busy);
    a->live.sticky = false;
}

static void start(qs_host *host)
{
    crgc_record *first = &QS_STATE(host, crgc_actor, qs_self(host))->live;
    qs_crgc_begin_record(host, first, qs_self(host));
    first->sticky = true;
}

const qs_definition qs_crgc_monitors_rules = {
    "crgc-monitors", .base = &qs_crgc_rules,
    QS_DECLARATIONS(HALT, MONITOR, NOTIFY, UNMONITOR, REGISTER, WAKEUP, UNREGISTER),
    .shared = QS_TYPE(crgc_shared), .start = start};
