/* Taking one message. runtime/host/turn.h includes this file. */
#ifndef QS_RUNTIME_HOST_MAIL_H
#define QS_RUNTIME_HOST_MAIL_H

#include "runtime/host/idle.h"
#include "runtime/scheduling/backpressure.h"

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
    host->event.took.number += node->tag == QS_RT_BURST ? node->burst_taken : 0;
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
}

QS_RT_INLINE void receive_app(qs_host *host, qs_rt_actor *actor, const qs_rt_node *node)
{
    enum { GC_ODDS = 4 };
    if (QS_RT_UNLIKELY(is_gc_due(host, actor) || (QS_RT_CHECKED && qs_rt_chance(host, GC_ODDS))) &&
        !is_blocked(actor))
        collect_busy_heap(host);
    actor->may_have_garbage = true;
    note_taken(host, node);
    if (node->tag == QS_RT_APP) {
        const size_t entries = table_weight(actor);
        must_step(host, rule_taking(0), NO_ARGS, body_of(node));
        clear_message(host, body_of(node));
        if (QS_RT_SHARES_OBJECTS && node->object_count)
            weigh_received(host, actor, entries);
    } else {
        must_step(host, rule_taking(0), NO_ARGS, &(rule_message){0});
    }
}

QS_RT_INLINE void take_app(qs_host *host, qs_rt_actor *actor, qs_rt_node *node)
{
    receive_app(host, actor, node);
    void **tail = references_of(node);
    behave(host, actor,
           &(qs_rt_message){node->id, node->value, tail + node->actor_count + node->object_count, node->size,
                            (qs_rt_actor **)tail, node->actor_count, tail + node->actor_count,
                            node->object_count});
}

/* A turn that began at this count of messages ends early for an actor that another thread has woken. */
QS_RT_INLINE bool is_turn_over(const qs_host *host, uint32_t start)
{
    enum { SHORTEST_TURN = 4 };
    const uint32_t taken = host->messages - start;
    return taken >= host->rota.pace || (taken >= SHORTEST_TURN && qs_rt_has_urgent(host->runtime));
}

/* False if some of it is left for later. */
static bool take_burst(qs_host *host, qs_rt_actor *actor, qs_rt_node *node, uint32_t start)
{
    qs_rt_message message = {.id = node->id};
    do {
        receive_app(host, actor, node);
        message.value = ((const int64_t *)body_of(node))[node->burst_taken++];
        behave(host, actor, &message);
    } while (node->burst_taken < node->size && !host->pressed_by && !is_turn_over(host, start));
    return node->burst_taken == node->size;
}

static void take_signal(qs_host *host, qs_rt_node *node)
{
    rule_message *message = message_of(node);
    if (host->self != host->runtime->service && is_last_chance_to_collect(host->self, message))
        collect_idle_heap(host);
    note_taken(host, node);
    must_step(host, rule_taking(message->kind), NO_ARGS, message);
    after_signal(host, message);
    clear_message(host, message);
}

QS_RT_INLINE void take_node(qs_host *host, qs_rt_actor *actor, uint32_t start)
{
    qs_rt_node *node = actor->taken;
    if (node->tag == QS_RT_BURST && !take_burst(host, actor, node, start))
        return;
    actor->taken = node->next;
    if (node->tag == QS_RT_BARE_APP || node->tag == QS_RT_APP)
        take_app(host, actor, node);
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
