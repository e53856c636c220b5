/* When the runtime takes each of MAC's rules. */
#ifndef QS_RUNTIME_COLLECTORS_MAC_H
#define QS_RUNTIME_COLLECTORS_MAC_H

#define QS_RT_SHARES_OBJECTS 0
#include "runtime/host/host.h"

#include "model/mac/actor.h"
#include "model/mac/detector.h"
#include "model/mac/protocol.h"
#include "runtime/collectors/collectors.h"

typedef mac_message rule_message;
enum {
    SPAWN_RULE = MAC_CREATE,
    SEND_RULE = MAC_SEND,
    DETECT_RULE = MAC_DETECT,
    COLLECT_RULE = MAC_COLLECT,
    IS_WEIGHTED = false
};
_Static_assert(sizeof(mac_actor) <= QS_RT_RULE_STATE_BYTES && sizeof(mac_detector) <= QS_RT_RULE_STATE_BYTES,
               "they fit");

QS_RT_INLINE mac_actor *rules_of(const qs_rt_actor *actor)
{
    return (mac_actor *)&actor->rules;
}

QS_RT_INLINE qs_int qs_bound(const qs_host *host, int bound)
{
    (void)host, (void)bound;
    return QS_MOST_ACTORS;
}

QS_RT_INLINE bool is_bare(const mac_message *app)
{
    return !qs_size(&app->actors);
}

QS_RT_INLINE qs_set *payload_of(mac_message *app)
{
    return &app->actors;
}

QS_RT_INLINE void clear_message(qs_host *host, mac_message *message)
{
    qs_clear(host, &message->actors);
}

QS_RT_INLINE int rule_taking(qs_int kind)
{
    return (int)(kind < MAC_BLK ? MAC_RECVAPP + kind : MAC_RECVBLK + kind - MAC_BLK);
}

QS_RT_INLINE bool fire(qs_host *host, int rule, qs_rt_args args, mac_message *message)
{
    void *self = &host->self->rules;
    /* clang-format off */
    switch (rule) {
    case MAC_CREATE:  return mac_create(host, self);
    case MAC_SEND:    return mac_send(host, self, args.x, args.set);
    case MAC_ADDREF:  return mac_addref(host, self, args.x);
    case MAC_DELREF:  return mac_delref(host, self, args.x);
    case MAC_GC:      return mac_gc(host, self, args.set);
    case MAC_BLOCK:   return mac_block(host, self);
    case MAC_RECVAPP: return mac_recvapp(host, self, message);
    case MAC_RECVINC: return mac_recvinc(host, self);
    case MAC_RECVDEC: return mac_recvdec(host, self);
    case MAC_RECVCNF: return mac_recvcnf(host, message);
    case MAC_DETECT:  return mac_detect(host, self, args.set);
    case MAC_COLLECT: return mac_collect(host, self, args.x);
    case MAC_RECVBLK: return mac_recvblk(host, self, message);
    case MAC_RECVUNB: return mac_recvunb(host, self, message);
    default:          return mac_recvack(host, self, message);
    }
    /* clang-format on */
}

static bool may_overlap(const qs_host *host)
{
    return qs_variant(host, MAC_PRINTED_OVERLAP);
}

#include "runtime/collectors/detector.h"

static void step_for_each(qs_host *host, int rule, qs_set members)
{
    QS_MEMBERS(member, &members)
        must_step(host, rule, (qs_rt_args){.x = member}, NULL);
    qs_clear(host, &members);
}

static void catch_up(qs_host *host)
{
    const qs_set *heap = &rules_of(host->self)->heap;
    qs_set reached = qs_rt_collect_private_heap(host, host->self);
    step_for_each(host, MAC_DELREF, qs_rt_difference(host, heap, &reached));
    step_for_each(host, MAC_ADDREF, qs_rt_difference(host, &reached, heap));
    qs_rt_note_mirror(host, qs_size(&reached) + qs_rt_heap_work(host->self));
    qs_clear(host, &reached);
}

QS_RT_INLINE void end_behaviour(qs_host *host)
{
    if (QS_RT_CHECKED && !qs_rt_skips_mirror(host))
        catch_up(host);
}

static void after_signal(qs_host *host, const mac_message *message)
{
    if (message->kind == MAC_ACK)
        try_to_collect(host, message->token);
    else if (message->kind >= MAC_BLK)
        host->runtime->pacing.changes++;
}

QS_RT_INLINE bool is_blocked(const qs_rt_actor *actor)
{
    return rules_of(actor)->status == MAC_BLOCKED;
}

QS_RT_INLINE size_t table_weight(const qs_rt_actor *actor)
{
    return qs_size(&rules_of(actor)->external);
}

static void collect_heap(qs_host *host)
{
    qs_set reached = qs_rt_collect_private_heap(host, host->self);
    qs_set unused = qs_rt_difference(host, &rules_of(host->self)->external, &reached);
    if (qs_size(&unused))
        must_step(host, MAC_GC, (qs_rt_args){.set = &unused}, NULL);
    qs_clear(host, &reached);
    qs_clear(host, &unused);
}

static void settle(qs_host *host)
{
    step(host, MAC_BLOCK, NO_ARGS, NULL);
}

static void retire(qs_host *host, qs_rt_actor *actor)
{
    if (actor == host->runtime->service)
        retire_tables(host, tables_of(actor));
    else
        mac_retire(host, rules_of(actor));
}

#include "runtime/collectors/plain.h"
#include "runtime/host/turn.h"

#endif
