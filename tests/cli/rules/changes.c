/* Changes to the four collectors, of which -DCASE picks one. Those below 10 are harmless. */
#include <quiesce.h>

#include "model/drl_collect/actor.h"
#include "model/drl_collect/aggregator.h"
#include "model/mac/actor.h"
#include "model/mac/detector.h"
#include "model/weighted/actor.h"
#include "model/weighted/detector.h"
#include "properties/crgc_collect.h"
#include "properties/drl_collect.h"
#include "properties/mac.h"
#include "properties/weighted.h"

#ifndef CASE
#define CASE 1
#endif

#define CHANGE(base, name_of_rule)                                                                           \
    QS_EXPORT_CHANGE(base, .name = "changed", .replace = QS_RULES({name_of_rule, .fire = rule_step}))

#if CASE == 1
/* It reads the program's roots, which an optimised run keeps only on demand. */
static bool rule(qs_host *host, weighted_actor *a)
{
    return weighted_gc(host, a, &a->orca.roots);
}
QS_ADAPT(rule, self);
CHANGE(qs_orca_mac, "GC");

#elif CASE == 2
/* An actor that nothing holds frees itself, in place of blocking. */
static bool rule(qs_host *host, weighted_actor *a)
{
    return weighted_free(host, a) || weighted_block(host, a);
}
QS_ADAPT(rule, self);
CHANGE(qs_mac_weighted, "BLOCK");

#elif CASE == 3
/* The same, as an added rule. */
QS_ADAPT(weighted_free, self);
QS_RUNS(.policy = QS_POLICY({"FREE", QS_WHEN_IDLE}));
QS_EXPORT_CHANGE(qs_mac_weighted, .name = "changed",
                 .add = QS_RULES({"FREE", "frees itself", weighted_free_step, .flags = QS_HOUSEKEEPING}));

#elif CASE == 4
static bool rule(qs_host *host, drlc_actor *a, const qs_args *args)
{
    QS_REQUIRE(host, args->x == qs_self(host) || qs_has(&a->roots, args->x), "it does not hold the receiver");
    return drlc_send(host, a, args->x, &args->set);
}
QS_ADAPT(rule, self, args);
CHANGE(qs_drl_collect, "SEND");

#elif CASE == 10
/* SEND counts nothing. */
static bool rule(qs_host *host, mac_actor *a, const qs_args *args)
{
    QS_REQUIRE(host,
               a->status == MAC_RUNNING && mac_knows(host, a, args->x) && mac_knows_all(host, a, &args->set),
               "it cannot");
    QS_REQUIRE(host, (qs_int)qs_size(&args->set) <= qs_bound(host, MAC_PAYLOAD), "the set is too large");
    QS_EFFECT(host);
    qs_send(host, args->x, &(mac_message){.kind = MAC_APP, .actors = QS_COPY(host, qs_ref, &args->set)});
    return true;
}
QS_ADAPT(rule, self, args);
CHANGE(qs_mac, "SEND");

#elif CASE == 11
/* A DEC is ignored. */
static bool rule(qs_host *host, mac_actor *a)
{
    QS_EFFECT(host);
    mac_wake(host, a);
    return true;
}
QS_ADAPT(rule, self);
CHANGE(qs_mac, "RECVDEC");

#elif CASE == 12
/* DETECT accepts a set that is not closed. */
static bool rule(qs_host *host, weighted_detector *k, const qs_set *actors)
{
    QS_REQUIRE(host,
               qs_size(actors) && mac_all_perceived(&k->tables, actors) &&
                   !mac_any_pending(&k->tables, actors),
               "it cannot");
    QS_EFFECT(host);
    const qs_ref token = mac_open_cycle(host, &k->tables, actors, false);
    QS_MEMBERS(a, actors)
        qs_send(host, a, &(orca_message){.kind = WEIGHTED_CNF, .token = token});
    return true;
}
QS_ADAPT(rule, self, &args->set);
CHANGE(qs_mac_weighted, "DETECT");

#elif CASE == 13
/* An UPD is ignored. */
static bool rule(qs_host *host, const void *detector)
{
    (void)detector;
    QS_EFFECT(host);
    return true;
}
QS_ADAPT(rule, self);
CHANGE(qs_mac_weighted, "RECVUPD");

#elif CASE == 14
/* GC frees what others hold. */
static bool rule(qs_host *host, weighted_actor *a)
{
    QS_REQUIRE(host, a->orca.status == ORCA_IDLE, "the actor is busy");
    qs_stack none = {0};
    qs_marks kept = weighted_mark_roots(host, a, &a->orca.roots, &none);
    const bool frees = qs_has_unmarked(host, &kept);
    if (frees && !qs_probing(host))
        qs_free_unmarked(host, &kept);
    qs_clear_marks(host, &kept);
    return frees || weighted_gc(host, a, &a->orca.roots);
}
QS_ADAPT(rule, self);
CHANGE(qs_orca_mac, "GC");

#elif CASE == 15
/* A snapshot is never stored. */
static bool rule(qs_host *host, const void *aggregator)
{
    (void)aggregator;
    QS_EFFECT(host);
    return true;
}
QS_ADAPT(rule, self);
CHANGE(qs_drl_collect, "RECVSNAPSHOT");

#elif CASE == 16
/* DESTROY takes every actor that has reported. */
static bool rule(qs_host *host, drlc_aggregator *g)
{
    qs_set all = QS_KEYS(host, drl_snapshot, &g->store);
    const bool fired = drlc_destroy_all(host, g, &all);
    qs_clear(host, &all);
    return fired;
}
QS_ADAPT(rule, self);
CHANGE(qs_drl_collect, "DESTROY");

#elif CASE == 17
/* The collector forgets each snapshot. */
static bool rule(qs_host *host, const void *collector)
{
    (void)collector;
    QS_EFFECT(host);
    return true;
}
QS_ADAPT(rule, self);
CHANGE(qs_crgc_collect, "RECVSNAPSHOT");
#endif
