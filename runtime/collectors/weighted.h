/* When the runtime takes each rule of mac-weighted and of orca-mac. */
#ifndef QS_RUNTIME_COLLECTORS_WEIGHTED_H
#define QS_RUNTIME_COLLECTORS_WEIGHTED_H

#define QS_RT_USUAL_VARIANT (QS_RT_SHARES_OBJECTS ? QS_RT_COUNT_AT_ROOT : -1)
#include "runtime/collectors/collectors.h"
#include "runtime/host/host.h"

#include "model/weighted/actor.h"
#include "model/weighted/detector.h"
#include "model/weighted/protocol.h"

typedef orca_message rule_message;
enum {
    SPAWN_RULE = WEIGHTED_SPAWN,
    SEND_RULE = WEIGHTED_SEND,
    DETECT_RULE = WEIGHTED_DETECT,
    COLLECT_RULE = WEIGHTED_COLLECT,
    IS_WEIGHTED = true,
    RELEASES_EARLY = QS_RT_SHARES_OBJECTS,
};
_Static_assert((int)QS_RT_COUNT_AT_ROOT == WEIGHTED_COUNT_AT_ROOT, "the number is right");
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

QS_RT_INLINE qs_set *payload_of(orca_message *app)
{
    return &app->addresses;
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
    if (QS_RT_CHECKED && !qs_rt_skips_mirror(host))
        mirror_state(host);
    if (QS_RT_CHECKED)
        qs_clear(host, &host->given);
    must_step(host, WEIGHTED_IDLE, NO_ARGS, NULL);
}

/* These are the last behaviour's steps, so the actor is busy for them. No log sees that. */
static void catch_up(qs_host *host)
{
    rules_of(host->self)->orca.status = ORCA_BUSY;
    mirror_state(host);
    rules_of(host->self)->orca.status = ORCA_IDLE;
}

/* What others release brings the next GC nearer, by as much as it weighs and as the table has shrunk. */
static void weigh_released(qs_rt_actor *self, const qs_map *counts)
{
    size_t bytes = 0;
    QS_EACH(const qs_count, entry, counts)
        bytes += qs_rt_chunk_of(entry->key)->size;
    size_t sooner = 2 * qs_size(counts) + bytes / QS_RT_BYTES_A_WEIGHT;
    /* A frozen root may stand for any size. After a surge, each is taken for twice an equal share of the
     * heap. */
    if (self->saw_surge)
        sooner += 2 * (size_t)self->heap_weight * qs_size(counts) /
                  (qs_size(counts) + qs_size(&rules_of(self)->orca.rc.counts));
    self->gc_at = self->gc_at > sooner ? (uint32_t)(self->gc_at - sooner) : 0;
    self->may_have_garbage = true;
}

static void after_signal(qs_host *host, const orca_message *message)
{
    if (message->kind == WEIGHTED_ACK)
        try_to_collect(host, message->token);
    else if (message->kind >= WEIGHTED_BLK)
        host->runtime->pacing.changes++;
    else if (message->kind == ORCA_DEC && qs_size(&message->counts))
        weigh_released(host->self, &message->counts);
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
    if (!QS_RT_SHARES_OBJECTS) {
        qs_set actors = qs_rt_collect_private_heap(host, self);
        step(host, WEIGHTED_GC, (qs_rt_args){.set = &actors}, NULL);
        qs_clear(host, &actors);
        return;
    }
    qs_stack named = {0};
    qs_rt_push_state(host, &named, self);
    const qs_set roots = qs_rt_borrowed_set(named.items, named.count);
    step(host, WEIGHTED_GC, (qs_rt_args){.set = &roots}, NULL);
    qs_stack_clear(host, &named);
    qs_rt_weigh_heap(host, self);
    qs_rt_add_weight(self, host->traced.foreign_bytes / QS_RT_BYTES_A_WEIGHT);
}

/* The detector may free an actor, and what it holds, as soon as it has its ACK. So any GC comes before the
 * CNF. */
QS_RT_INLINE bool is_last_chance_to_collect(const qs_rt_actor *actor, const orca_message *next)
{
    return next->kind == WEIGHTED_CNF && is_blocked(actor);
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

#include "runtime/host/turn.h"

#endif
