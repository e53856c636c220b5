/* When the runtime takes each rule of drl-collect. */
#ifndef QS_RUNTIME_COLLECTORS_DRL_COLLECT_H
#define QS_RUNTIME_COLLECTORS_DRL_COLLECT_H

#define QS_RT_SHARES_OBJECTS 0
#define QS_RT_COLLECTS_UNASKED 1
#include "runtime/host/host.h"

#include "model/drl_collect/actor.h"
#include "model/drl_collect/aggregator.h"
#include "model/drl_collect/protocol.h"
#include "runtime/collectors/collectors.h"

typedef drlc_message rule_message;
enum { SPAWN_RULE = DRLC_SPAWN, SEND_RULE = DRLC_SEND };
_Static_assert(sizeof(drlc_actor) <= QS_RT_RULE_STATE_BYTES, "it fits");

QS_RT_INLINE drlc_actor *rules_of(const qs_rt_actor *actor)
{
    return (drlc_actor *)&actor->rules;
}

static qs_map *store_of(const qs_rt_actor *service)
{
    return &((drlc_aggregator *)&service->rules)->store;
}

QS_RT_INLINE qs_int qs_bound(const qs_host *host, int bound)
{
    (void)host, (void)bound;
    return QS_MOST_ACTORS;
}

QS_RT_INLINE bool is_bare(const drlc_message *app)
{
    return !app->token && !app->sender && !qs_size(&app->facts);
}

QS_RT_INLINE qs_set *payload_of(drlc_message *app)
{
    (void)app;
    return NULL;
}

QS_RT_INLINE void clear_message(qs_host *host, drlc_message *message)
{
    qs_clear(host, &message->facts);
}

QS_RT_INLINE int rule_taking(qs_int kind)
{
    return kind == DRLC_APP ? DRLC_RECEIVE : kind == DRLC_NEWS ? DRLC_RECVNEWS : DRLC_RECVSNAPSHOT;
}

QS_RT_INLINE bool fire(qs_host *host, int rule, qs_rt_args args, drlc_message *message)
{
    void *self = &host->self->rules;
    const qs_set *roots = QS_RT_CHECKED ? &((drlc_actor *)self)->roots : args.set;
    /* clang-format off */
    switch (rule) {
    case DRLC_SPAWN:         return drlc_spawn(host, self);
    case DRLC_DROP:          return drlc_drop(host, self, args.x);
    case DRLC_SEND:          return drlc_send(host, self, args.x, args.set);
    case DRLC_IDLE_RULE:     return drlc_idle(host, self);
    case DRLC_RECEIVE:       return drlc_receive(host, self, message);
    case DRLC_SENDINFO:      return drlc_send_due(host, self, roots, false);
    case DRLC_SENDRELEASE:   return drlc_send_due(host, self, roots, true);
    case DRLC_RECVNEWS:      return drlc_recvnews(host, self, message);
    case DRLC_SNAPSHOT_RULE: return drlc_take_snapshot(host, self);
    case DRLC_RECVSNAPSHOT:  return drlc_recvsnapshot(host, self, message);
    default:                 return drlc_destroy(host, self);
    }
    /* clang-format on */
}

#include "runtime/host/step.h"
#include "runtime/scheduling/pacing.h"

static void drop_unreached(qs_host *host)
{
    const qs_set *roots = &rules_of(host->self)->roots;
    qs_set reached = qs_rt_collect_private_heap(host, host->self);
    if (!qs_subset(&reached, roots))
        qs_rt_fail_holding(host);
    qs_set dropped = qs_rt_difference(host, roots, &reached);
    QS_MEMBERS(b, &dropped)
        must_step(host, DRLC_DROP, (qs_rt_args){.x = b}, NULL);
    qs_rt_note_mirror(host, qs_size(&reached) + qs_rt_heap_work(host->self));
    qs_clear(host, &dropped);
    qs_clear(host, &reached);
}

QS_RT_INLINE void end_behaviour(qs_host *host)
{
    if (QS_RT_CHECKED && !qs_rt_skips_mirror(host))
        drop_unreached(host);
    must_step(host, DRLC_IDLE_RULE, NO_ARGS, NULL);
}

/* These are the last behaviour's steps, so the actor is busy for them. No log sees that. */
static void catch_up(qs_host *host)
{
    rules_of(host->self)->status = DRLC_BUSY;
    drop_unreached(host);
    rules_of(host->self)->status = DRLC_IDLE;
}

static void after_signal(qs_host *host, const drlc_message *message)
{
    if (message->kind == DRLC_SNAPSHOT)
        host->runtime->pacing.changes++;
    else
        host->self->may_have_garbage = true;
}

QS_RT_INLINE bool is_blocked(const qs_rt_actor *actor)
{
    return rules_of(actor)->status == DRLC_REPORTED;
}

QS_RT_INLINE size_t table_weight(const qs_rt_actor *actor)
{
    return qs_size(&rules_of(actor)->facts);
}

static void collect_heap(qs_host *host)
{
    qs_set reached = qs_rt_collect_private_heap(host, host->self);
    step(host, DRLC_SENDRELEASE, (qs_rt_args){.set = &reached}, NULL);
    step(host, DRLC_SENDINFO, (qs_rt_args){.set = &reached}, NULL);
    qs_clear(host, &reached);
}

static void settle(qs_host *host)
{
    step(host, DRLC_SNAPSHOT_RULE, NO_ARGS, NULL);
}

static size_t table_size(const qs_host *host)
{
    return qs_size(store_of(host->self));
}

static void look_for_garbage(qs_host *host)
{
    const size_t size = table_size(host);
    if (!qs_rt_is_time_to_look(host, size))
        return;
    qs_rt_begin_look(host);
    host->tally.successes += collecting_step(host, DRLC_DESTROY, NO_ARGS);
    qs_rt_end_look(host, size, size - table_size(host));
}

static void retire(qs_host *host, qs_rt_actor *actor)
{
    if (actor != host->runtime->service) {
        drlc_retire(host, rules_of(actor));
        return;
    }
    QS_EACH(drl_snapshot, snapshot, store_of(actor))
        qs_clear(host, &snapshot->facts);
    qs_clear(host, store_of(actor));
}

#include "runtime/collectors/plain.h"
#include "runtime/host/turn.h"

#endif
