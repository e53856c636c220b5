/* Taking one message. runtime/host/turn.h includes this file. */
#ifndef QS_RUNTIME_HOST_MAIL_H
#define QS_RUNTIME_HOST_MAIL_H

#include "runtime/host/idle.h"
#include "runtime/scheduling/backpressure.h"
#include "runtime/scheduling/chores.h"

QS_RT_INLINE void behave(qs_host *host, qs_rt_actor *actor, const qs_rt_message *message)
{
    actor->type->behaviour(host, qs_rt_state_of(actor), message);
    qs_rt_end_burst(host);
    if (!actor->is_pinned)
        end_behaviour(host);
}

QS_RT_INLINE void note_taken(qs_host *host, const qs_rt_node *node)
{
    host->messages++;
    if (!QS_RT_CHECKED)
        return;
    host->event.took = *(const qs_rt_stamp *)(node + 1);
    host->event.took.number += node->tag == QS_RT_BURST ? node->burst_taken
                               : node->tag == QS_RT_VARIED
                                   ? node->burst_taken * sizeof(int64_t) / sizeof(qs_rt_packed)
                                   : 0;
}

/* The objects that are new to the actor add to its weight. The first graph after a GC brings room for itself,
 * so that an actor through which one graph passes again and again keeps its counts for it. */
static void weigh_received(qs_host *host, qs_rt_actor *actor, size_t entries_before)
{
    if (table_weight(actor) <= entries_before || !host->traced.objects)
        return;
    const size_t entries = table_weight(actor) - entries_before;
    size_t weight = host->traced.foreign_bytes / QS_RT_BYTES_A_WEIGHT;
    if (entries < host->traced.objects)
        weight = weight * entries / host->traced.objects;
    qs_rt_add_weight(actor, weight);
    if (!actor->has_received && entries + weight < UINT32_MAX - actor->gc_at)
        actor->gc_at += (uint32_t)(entries + weight);
    actor->has_received = true;
    if (host->traced.has_frozen && qs_rt_should_release(host, work_of(actor)))
        actor->gc_at = 0;
}

QS_RT_INLINE void count_received(qs_host *host, qs_rt_actor *actor, rule_message *app, size_t object_count)
{
    __attribute__((unused)) const size_t entries = table_weight(actor);
    take_message(host, app);
    if (QS_RT_CHECKED && QS_RT_SHARES_OBJECTS)
        QS_MEMBERS(x, payload_of(app))
            qs_rt_gain_reach(host, x);
    clear_message(host, app);
    if (QS_RT_SHARES_OBJECTS && object_count)
        weigh_received(host, actor, entries);
}

__attribute__((noinline)) static void receive_references(qs_host *host, qs_rt_actor *actor,
                                                         const qs_rt_message *message)
{
    qs_ref members[2 * QS_RT_MOST_REFERENCES];
    rule_message app = {0};
    qs_set *payload = payload_of(&app);
    if (payload && !host->keeps_messages)
        *payload = references_in(message, members);
    count_received(host, actor, &app, message->object_count);
}

static void collect_before_mail(qs_host *host, void (*collect)(qs_host *host))
{
    host->has_mail_in_hand = true;
    collect(host);
    host->has_mail_in_hand = false;
}

/* The node holds the message, alone or in a pack. */
QS_RT_INLINE void take_app(qs_host *host, qs_rt_actor *actor, const qs_rt_node *node, bool is_bare_app,
                           const qs_rt_message *message)
{
    enum { GC_ODDS = 4 };
    if (QS_RT_UNLIKELY(is_gc_due(host, actor) || (QS_RT_CHECKED && qs_rt_chance(host, GC_ODDS))) &&
        !is_blocked(actor))
        collect_before_mail(host, collect_busy_heap);
    actor->may_have_garbage = true;
    note_taken(host, node);
    if (!is_bare_app)
        count_received(host, actor, body_of(node), message->object_count);
    else if (message->actor_count || message->object_count)
        receive_references(host, actor, message);
    else
        take_message(host, &(rule_message){0});
    note_received(host, message);
    actor->last_ran = host->clock;
    behave(host, actor, message);
}

QS_RT_INLINE qs_rt_message message_with_tail(int id, int64_t value, size_t size, size_t actor_count,
                                             size_t object_count, void **tail)
{
    return (qs_rt_message){id,
                           value,
                           tail + actor_count + object_count,
                           size,
                           (qs_rt_actor **)tail,
                           actor_count,
                           tail + actor_count,
                           object_count};
}

QS_RT_INLINE void take_single(qs_host *host, qs_rt_actor *actor, const qs_rt_node *node)
{
    const qs_rt_message message = message_with_tail(node->id, node->value, node->size, node->actor_count,
                                                    node->object_count, references_of(node));
    take_app(host, actor, node, node->tag == QS_RT_BARE_APP, &message);
}

/* A turn also ends early for an actor that another thread has woken, and for the chores that allocation
 * brings. */
QS_RT_INLINE bool is_turn_over(qs_host *host)
{
    enum { SHORTEST_TURN = 4 };
    const uint32_t taken = host->messages - host->turn.start;
    return (QS_RT_UNLIKELY(taken >= host->turn.limit) && !qs_rt_extend_turn(host)) ||
           (taken >= SHORTEST_TURN &&
            (qs_rt_has_urgent(host->runtime) || host->allocated >= QS_RT_MUCH_ALLOCATION));
}

QS_RT_INLINE size_t words_of(const qs_rt_packed *packed)
{
    return sizeof *packed / sizeof(int64_t) +
           tail_words((size_t)packed->actor_count + packed->object_count, packed->size);
}

/* Counting an object reads its chunk's header, which its sender has just written. */
static void prefetch_objects(const qs_rt_node *pack)
{
    const int64_t *place = body_of(pack), *end = place + pack->size;
    for (place += pack->burst_taken; place < end;) {
        const qs_rt_packed *packed = (const qs_rt_packed *)place;
        void *const *objects = (void *const *)(packed + 1) + packed->actor_count;
        for (size_t at = 0; at < packed->object_count; at++) {
            __builtin_prefetch(objects[at]);
            __builtin_prefetch(qs_rt_chunk_of((uintptr_t)objects[at]));
        }
        place += words_of(packed);
    }
}

/* False if some of it is left for later. */
static bool take_pack(qs_host *host, qs_rt_actor *actor, qs_rt_node *node)
{
    if (node->next)
        for (size_t at = 0; at < QS_RT_PACK_BYTES; at += QS_RT_CACHE_LINE)
            __builtin_prefetch((const char *)node->next + at);
    if (QS_RT_SHARES_OBJECTS && node->tag == QS_RT_VARIED && !node->burst_taken &&
        ((qs_rt_packed *)body_of(node))->object_count)
        prefetch_objects(node);
    do {
        int64_t *place = (int64_t *)body_of(node) + node->burst_taken;
        if (node->tag == QS_RT_BURST) {
            take_app(host, actor, node, true, &(qs_rt_message){node->id, *place});
            node->burst_taken++;
            continue;
        }
        qs_rt_packed *packed = (qs_rt_packed *)place;
        const qs_rt_message message =
            message_with_tail(packed->id, packed->value, packed->size, packed->actor_count,
                              packed->object_count, (void **)(packed + 1));
        take_app(host, actor, node, true, &message);
        node->burst_taken += words_of(packed);
    } while (node->burst_taken < node->size && !host->pressed_by && !host->has_spawned &&
             !is_turn_over(host));
    return node->burst_taken == node->size;
}

static void take_signal(qs_host *host, qs_rt_node *node)
{
    rule_message *message = message_of(node);
    if (host->self != host->runtime->service && is_last_chance_to_collect(host->self, message))
        collect_before_mail(host, collect_idle_heap);
    note_taken(host, node);
    take_message(host, message);
    after_signal(host, message);
    clear_message(host, message);
}

QS_RT_INLINE void take_node(qs_host *host, qs_rt_actor *actor)
{
    qs_rt_node *node = actor->taken;
    if ((node->tag == QS_RT_BURST || node->tag == QS_RT_VARIED) && !take_pack(host, actor, node))
        return;
    actor->taken = node->next;
    if (node->tag == QS_RT_BARE_APP || node->tag == QS_RT_APP)
        take_single(host, actor, node);
    else if (node->tag == QS_RT_SIGNAL)
        take_signal(host, node);
    else if (node->tag == QS_RT_RESUME)
        qs_rt_resume(host, node->waiter);
    else if (node->tag == QS_RT_NUDGE)
        actor->is_listed = false;
    qs_rt_give(host, node, node->bytes);
}

QS_RT_INLINE bool take_mail(qs_host *host, qs_rt_actor *actor)
{
    if (!qs_rt_mailbox_take(actor))
        return false;
    if (QS_RT_CHECKED)
        qs_rt_spoil_mail(host, actor);
    return true;
}

#endif
