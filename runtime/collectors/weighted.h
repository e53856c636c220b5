/* When the runtime takes each rule of mac-weighted and of orca-mac. */
#ifndef QS_RUNTIME_COLLECTORS_WEIGHTED_H
#define QS_RUNTIME_COLLECTORS_WEIGHTED_H

#include "runtime/host.h"

#include "model/weighted/actor.h"
#include "model/weighted/detector.h"
#include "model/weighted/protocol.h"
#include "runtime/collectors/collectors.h"

typedef orca_message rule_message;
enum {
    SPAWN_RULE = WEIGHTED_SPAWN,
    SEND_RULE = WEIGHTED_SEND,
    DETECT_RULE = WEIGHTED_DETECT,
    COLLECT_RULE = WEIGHTED_COLLECT,
    IS_WEIGHTED = true
};
_Static_assert(sizeof(weighted_actor) <= QS_RT_RULE_STATE_BYTES &&
                   sizeof(weighted_detector) <= QS_RT_RULE_STATE_BYTES,
               "they fit");

QS_RT_INLINE weighted_actor *rules_of(const qs_rt_actor *actor)
{
    return (weighted_actor *)&actor->rules;
}

QS_RT_INLINE qs_int qs_bound(const qs_host *host, int bound)
{
    return bound != ORCA_WEIGHT ? QS_MOST_ACTORS : QS_RT_CHECKED ? host->runtime->trial.weight : QS_RT_WEIGHT;
}

QS_RT_INLINE bool is_bare(const orca_message *app)
{
    return !qs_size(&app->addresses);
}

QS_RT_INLINE void clear_message(qs_host *host, orca_message *message)
{
    qs_clear(host, &message->counts);
}

QS_RT_INLINE int rule_taking(qs_int kind)
{
    return (int)(kind < WEIGHTED_BLK ? WEIGHTED_RECVAPP + kind : WEIGHTED_RECVBLK + kind - WEIGHTED_BLK);
}

QS_RT_INLINE bool fire(qs_host *host, int rule, qs_rt_args args, orca_message *message)
{
    void *self = &host->self->rules;
    /* clang-format off */
    switch (rule) {
    case WEIGHTED_SPAWN:   return orca_spawn(host, self);
    case WEIGHTED_DROP:    return orca_drop(host, self, args.x);
    case WEIGHTED_SEND:    return orca_send(host, self, args.x, args.set, weighted_send_tracing(host));
    case WEIGHTED_IDLE:    return orca_idle(host, self);
    case WEIGHTED_RECVAPP: return weighted_recvapp(host, self, message);
    case WEIGHTED_RECVINC: return weighted_recvcount(host, self, message, 1);
    case WEIGHTED_RECVDEC: return weighted_recvcount(host, self, message, -1);
    case WEIGHTED_RECVCNF: return weighted_recvcnf(host, self, message);
    case WEIGHTED_GC:      return weighted_gc(host, self, QS_RT_CHECKED ? &((orca_actor *)self)->roots : args.set);
    case WEIGHTED_BLOCK:   return weighted_block(host, self);
    case WEIGHTED_DETECT:  return weighted_detect(host, self, args.set);
    case WEIGHTED_COLLECT: return weighted_collect(host, self, args.x);
    case WEIGHTED_RECVBLK: return weighted_recvblk(host, self, message);
    case WEIGHTED_RECVUNB: return weighted_recvunb(host, self, message);
    case WEIGHTED_RECVUPD: return weighted_recvupd(host, self, message);
    case WEIGHTED_RECVACK: return weighted_recvack(host, self, message);
    case WEIGHTED_ALLOC:   return orca_alloc(host, self);
    case WEIGHTED_LOAD:    return orca_load(host, self, args.x);
    case WEIGHTED_LINK:    return orca_link(host, self, args.x, args.y, false);
    case WEIGHTED_UNLINK:  return orca_unlink(host, self, args.x, args.y, false);
    case WEIGHTED_FREEZE:  return weighted_freeze(host, self, args.x);
    default:               return weighted_free(host, self);
    }
    /* clang-format on */
}

static bool may_overlap(const qs_host *host)
{
    (void)host;
    return false;
}

#include "runtime/collectors/detector.h"
#include "runtime/collectors/mirror.h"

QS_RT_INLINE void before_send(qs_host *host, const qs_set *payload)
{
    if (QS_RT_CHECKED && orca_has_object(payload))
        mirror_gift(host, payload);
}

QS_RT_INLINE void after_send(qs_host *host)
{
    if (QS_RT_CHECKED && host->holds_back)
        mirror_parting(host);
}

QS_RT_INLINE void end_behaviour(qs_host *host)
{
    if (QS_RT_CHECKED)
        mirror_state(host);
    must_step(host, WEIGHTED_IDLE, NO_ARGS, NULL);
}

static void after_signal(qs_host *host, const orca_message *message)
{
    enum { WEIGHT_OF_A_RELEASE = 8 };
    qs_rt_actor *self = host->self;
    if (message->kind == WEIGHTED_ACK) {
        try_to_collect(host, message->token);
    } else if (message->kind >= WEIGHTED_BLK) {
        host->runtime->changes++;
    } else if (message->kind == ORCA_DEC && qs_size(&message->counts)) {
        const size_t sooner = WEIGHT_OF_A_RELEASE * qs_size(&message->counts);
        self->gc_at = self->gc_at > sooner ? (uint32_t)(self->gc_at - sooner) : 0;
        self->has_new_garbage = true;
    }
}

QS_RT_INLINE bool is_blocked(const qs_rt_actor *actor)
{
    return rules_of(actor)->told == WEIGHTED_BLOCKED;
}

QS_RT_INLINE size_t table_weight(const qs_rt_actor *actor)
{
    return qs_size(&rules_of(actor)->orca.rc.counts);
}

static void collect_heap(qs_host *host)
{
    qs_rt_actor *self = host->self;
    self->has_new_garbage = false;
    qs_set roots = QS_RT_SHARES_OBJECTS ? qs_rt_roots(host, self) : qs_rt_collect_private_heap(host, self);
    if (step(host, WEIGHTED_GC, (qs_rt_args){.set = &roots}, NULL))
        qs_rt_sweep(host, self);
    qs_clear(host, &roots);
}

static void collect_heap_now(qs_host *host);

/* The detector may collect an actor as soon as it has its ACK, so any GC comes before a CNF is taken. A large
 * heap waits until enough of it has been released to pay for the tracing. */
QS_RT_INLINE void tidy_blocked(qs_host *host, const orca_message *next)
{
    enum { ALWAYS_WORTH_TRACING = 256 };
    const qs_rt_actor *self = host->self;
    if (QS_RT_UNLIKELY(self->has_new_garbage) && (!next || next->kind == WEIGHTED_CNF) &&
        (self->heap_weight <= ALWAYS_WORTH_TRACING || self->heap_weight >= self->gc_at))
        collect_heap_now(host);
}

QS_RT_INLINE bool try_to_free(qs_host *host)
{
    return QS_RT_SHARES_OBJECTS && collecting_step(host, WEIGHTED_FREE, NO_ARGS);
}

static void settle(qs_host *host)
{
    step(host, WEIGHTED_BLOCK, NO_ARGS, NULL);
}

static void retire(qs_host *host, qs_rt_actor *actor)
{
    if (actor != host->runtime->service) {
        weighted_retire(host, rules_of(actor));
        return;
    }
    retire_tables(host, tables_of(actor));
    qs_clear(host, &((weighted_detector *)&actor->rules)->contacted);
}

#include "runtime/turn.h"

#endif
