/* An actor's turn, and the rest of a collector's interface. A collector includes this last, once it has
 * defined: SPAWN_RULE and SEND_RULE; rule_taking, the rule that takes a message; retire; and its policy:
 *   before_send, after_send, end_behaviour      tell the rules what the program did
 *   after_signal                                follows any other message of the protocol
 *   is_blocked, table_weight, collect_heap      when, and how, an actor collects its heap
 *   try_to_free, settle, tidy_blocked           what an idle actor does: at once, after a doze, and once
 * blocked look_for_garbage                            what the service does between batches of mail */
#ifndef QS_RUNTIME_TURN_H
#define QS_RUNTIME_TURN_H

#include "model/clock.h"
#include "runtime/proxy.h"
#include "runtime/step.h"

/* A collector that stops the world says otherwise: it has no use for idle actors, and may free busy ones. */
#ifndef is_condemned
#define is_condemned(actor) false
#define DOZES true
#endif

enum {
    MESSAGES_A_TURN = 64, /* a turn also finishes the batch that it is on */
    OVERLOADED_AT = 1024,
    SPAWNS_A_GLANCE = 32,
    SMALL_HEAP = 256,
    LEAST_GC_AT = 64,
    TEMPTATION_ODDS = 4,
};

QS_RT_INLINE size_t weight_of(const qs_rt_actor *actor)
{
    return actor->heap_weight + table_weight(actor);
}

static void pace_collections(qs_rt_actor *actor)
{
    const size_t twice = 2 * weight_of(actor) + LEAST_GC_AT;
    actor->gc_at = twice < UINT32_MAX ? (uint32_t)twice : UINT32_MAX;
}

static void collect_heap_now(qs_host *host)
{
    const bool is_timed = weight_of(host->self) > SMALL_HEAP;
    const double start = is_timed ? qs_now() : 0;
    collect_heap(host);
    pace_collections(host->self);
    if (is_timed)
        qs_rt_note_pause(host, qs_now() - start);
}

QS_RT_INLINE void behave(qs_host *host, qs_rt_actor *actor, const qs_rt_message *message)
{
    actor->type->behaviour(host, qs_rt_state_of(actor), message);
    qs_rt_end_burst(host);
    if (!actor->is_pinned)
        end_behaviour(host);
}

QS_RT_INLINE void note_taken(qs_host *host, const qs_rt_node *node)
{
    if (!QS_RT_CHECKED)
        return;
    host->event.took = *(const qs_rt_stamp *)(node + 1);
    host->event.took.number += node->tag == QS_RT_BURST ? node->burst_taken : 0;
}

QS_RT_INLINE void receive_app(qs_host *host, qs_rt_actor *actor, const qs_rt_node *node)
{
    enum { GC_ODDS = 4 };
    if (QS_RT_UNLIKELY(weight_of(actor) >= actor->gc_at || (QS_RT_CHECKED && qs_rt_chance(host, GC_ODDS))) &&
        !is_blocked(actor))
        collect_heap_now(host);
    note_taken(host, node);
    if (node->tag == QS_RT_APP) {
        must_step(host, rule_taking(0), NO_ARGS, body_of(node));
        clear_message(host, body_of(node));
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

/* False if backpressure has left some of it for later. */
static bool take_burst(qs_host *host, qs_rt_actor *actor, qs_rt_node *node)
{
    qs_rt_message message = {.id = node->id};
    while (node->burst_taken < node->size && !host->pressed_by) {
        receive_app(host, actor, node);
        message.value = ((const int64_t *)body_of(node))[node->burst_taken++];
        behave(host, actor, &message);
    }
    return node->burst_taken == node->size;
}

static void take_signal(qs_host *host, qs_rt_node *node)
{
    rule_message *message = message_of(node);
    if (host->self != host->runtime->service && is_blocked(host->self))
        tidy_blocked(host, message);
    note_taken(host, node);
    must_step(host, rule_taking(message->kind), NO_ARGS, message);
    after_signal(host, message);
    clear_message(host, message);
}

QS_RT_INLINE void take_node(qs_host *host, qs_rt_actor *actor)
{
    qs_rt_node *node = actor->taken;
    if (node->tag == QS_RT_BURST && !take_burst(host, actor, node))
        return;
    actor->taken = node->next;
    if (node->tag == QS_RT_BARE_APP || node->tag == QS_RT_APP)
        take_app(host, actor, node);
    else if (node->tag == QS_RT_SIGNAL)
        take_signal(host, node);
    else if (node->tag == QS_RT_RESUME)
        qs_rt_resume(host, actor, node->waiter);
    else if (node->tag == QS_RT_NUDGE)
        actor->is_listed = false;
    qs_rt_give(host, node, node->bytes);
}

QS_RT_INLINE bool take_mail(qs_host *host, qs_rt_actor *actor)
{
    qs_rt_set_overloaded(actor, qs_rt_mailbox_take(actor) >= OVERLOADED_AT);
    if (QS_RT_CHECKED)
        qs_rt_spoil_mail(host, actor);
    return actor->taken != NULL;
}

static void settle_now(qs_host *host)
{
    collect_heap_now(host);
    if (host->runtime->options.detector != QS_RT_OFF)
        settle(host);
}

/* With no mail in sight. False if some has come after all. */
QS_RT_INLINE bool rest(qs_host *host, qs_rt_actor *actor, bool has_dozed)
{
    if (QS_RT_UNLIKELY(actor->is_pinned))
        qs_rt_end_burst(host);
    else if (is_blocked(actor))
        tidy_blocked(host, NULL);
    else if (DOZES && (actor->is_listed || !try_to_free(host)))
        has_dozed ? settle_now(host) : qs_rt_let_doze(host, actor);
    if (QS_RT_CHECKED && !actor->is_pinned && qs_rt_strikes(host, QS_RT_EARLY_FREE) &&
        !qs_rt_mailbox_peek(actor)) {
        qs_collect(host, qs_self(host));
        qs_rt_bury_doomed(host);
    }
    const qs_rt_node *top = qs_rt_mailbox_let_go(actor);
    if (top == QS_RT_BURIED)
        qs_rt_destroy_actor(host, actor);
    return !top || top == QS_RT_BURIED;
}

static void serve(qs_host *host, qs_rt_actor *service)
{
    const double start = qs_now();
    bool is_asked = false;
    if (QS_RT_CHECKED && qs_rt_chance(host, TEMPTATION_ODDS))
        qs_rt_stall(host);
    if (!service->taken)
        take_mail(host, service);
    while (service->taken) {
        is_asked |= service->taken->tag == QS_RT_NUDGE;
        take_node(host, service);
        if (QS_RT_CHECKED && host->runtime->trial.seed)
            look_for_garbage(host, false);
    }
    look_for_garbage(host, is_asked);
    qs_rt_note_pause(host, qs_now() - start);
    if (!qs_rt_mailbox_peek(service))
        qs_rt_set_overloaded(service, false);
    if (qs_rt_mailbox_let_go(service))
        qs_rt_schedule_last(host, service);
}

/* False if the actor has been passed on. */
static bool deal_with_the_unusual(qs_host *host, qs_rt_actor *actor)
{
    if (actor == host->runtime->service) {
        serve(host, actor);
        return false;
    }
    if (is_condemned(actor)) {
        qs_rt_destroy_actor(host, actor);
        return false;
    }
    /* A new actor is busy in the model, but has no behaviour to run. */
    actor->is_new = false;
    end_behaviour(host);
    return true;
}

static void turn(qs_host *host, qs_rt_actor *actor, bool has_dozed)
{
    host->self = actor;
    /* The service is always new, and a condemned actor is made so, so that one test serves for all. */
    if (QS_RT_UNLIKELY(actor->is_new) && !deal_with_the_unusual(host, actor))
        return;
    for (size_t taken = 0;; taken++, has_dozed = false) {
        if (QS_RT_UNLIKELY(host->pressed_by)) {
            qs_rt_end_burst(host);
            if (qs_rt_wait_for_receiver(host))
                return;
        }
        if (!actor->taken && taken >= MESSAGES_A_TURN && qs_rt_mailbox_peek(actor)) {
            qs_rt_end_burst(host);
            host->pressed_by = NULL;
            qs_rt_schedule_last(host, actor);
            return;
        }
        if (!actor->taken && !take_mail(host, actor)) {
            if (rest(host, actor, has_dozed))
                break;
            continue;
        }
        if (QS_RT_CHECKED && qs_rt_mailbox_peek(actor) == QS_RT_BURIED)
            qs_rt_fail_collection(host, actor);
        /* The guard should refuse this, since there is mail. */
        if (QS_RT_CHECKED && !actor->is_pinned && !actor->is_listed && !is_blocked(actor) &&
            qs_rt_chance(host, TEMPTATION_ODDS))
            settle_now(host);
        if (!QS_RT_UNLIKELY(actor->is_pinned) || !qs_rt_proxy_intercept(host, actor))
            take_node(host, actor);
        else if (!actor->is_pinned)
            end_behaviour(host);
    }
    host->pressed_by = NULL;
}

static void start(qs_host *host, qs_rt_actor *first, const qs_rt_message *message)
{
    qs_rt_mailbox_claim(first);
    host->self = first;
    first->is_new = false;
    behave(host, first, message);
    turn(host, first, false);
}

static qs_rt_actor *spawn(qs_host *host, const qs_rt_actor_type *type)
{
    host->actor_type = type;
    must_step(host, SPAWN_RULE, NO_ARGS, NULL);
    /* Every thread writes the service's cache line, so it is read only now and then. */
    if (host->runtime->service && host->tally.spawned % SPAWNS_A_GLANCE == 0)
        qs_rt_feel_pressure(host, host->runtime->service);
    return host->made;
}

QS_RT_INLINE void send_with(qs_host *host, qs_rt_actor *to, const qs_rt_message *message,
                            const qs_set *payload)
{
    before_send(host, payload);
    host->outgoing = message;
    must_step(host, SEND_RULE, (qs_rt_args){.x = qs_rt_actor_ref(to), .set = payload}, NULL);
    host->outgoing = NULL;
    after_send(host);
}

__attribute__((flatten)) static void send_value(qs_host *host, qs_rt_actor *to, int id, int64_t value)
{
    send_with(host, to, &(qs_rt_message){.id = id, .value = value}, &(qs_set){0});
}

static void send_references(qs_host *host, qs_rt_actor *to, const qs_rt_message *message)
{
    qs_ref members[2 * QS_RT_MOST_REFERENCES];
    qs_set payload = {.entries = (unsigned char *)members};
    for (size_t at = 0; at < message->actor_count; at++)
        if (message->actors[at] && !qs_has(&payload, qs_rt_actor_ref(message->actors[at])))
            members[payload.count++] = qs_rt_actor_ref(message->actors[at]);
    for (size_t at = 0; at < message->object_count; at++)
        if (message->objects[at] &&
            !qs_has(&payload, qs_rt_object_ref(qs_rt_header_of(message->objects[at]))))
            members[payload.count++] = qs_rt_object_ref(qs_rt_header_of(message->objects[at]));
    send_with(host, to, message, &payload);
}

__attribute__((flatten)) static void send_data(qs_host *host, qs_rt_actor *to, const qs_rt_message *message)
{
    send_with(host, to, &(qs_rt_message){message->id, message->value, message->data, message->size},
              &(qs_set){0});
}

static void send_message(qs_host *host, qs_rt_actor *to, const qs_rt_message *message)
{
    if (message->actor_count || message->object_count)
        send_references(host, to, message);
    else
        send_data(host, to, message);
}

static void clear(qs_host *host, qs_rt_actor *actor)
{
    retire(host, actor);
    if (actor->is_pinned)
        qs_rt_proxy_recall_mail(actor);
    while (actor->taken || (qs_rt_mailbox_peek(actor) != QS_RT_IDLE && qs_rt_mailbox_take(actor))) {
        qs_rt_node *node = actor->taken;
        actor->taken = node->next;
        if (node->tag == QS_RT_APP || node->tag == QS_RT_SIGNAL)
            clear_message(host, message_of(node));
        if (node->tag == QS_RT_RESUME)
            qs_rt_resume(host, actor, node->waiter);
        qs_rt_give(host, node, node->bytes);
    }
}

static bool drive(qs_host *host, qs_rt_actor *actor, int rule, qs_rt_args args)
{
    if (!QS_RT_CHECKED)
        return false;
    host->self = actor;
    qs_rt_node *node =
        qs_rt_rule_takes(host, rule) && (actor->taken || take_mail(host, actor)) ? actor->taken : NULL;
    if (qs_rt_rule_takes(host, rule) && !node)
        return qs_refuse(host, "its mailbox is empty");
    rule_message bare = {0}, *message = !node ? NULL : node->tag == QS_RT_BARE_APP ? &bare : body_of(node);
    if (node && rule_taking(message->kind) != rule)
        return qs_refuse(host, "its next message is of another kind");
    if (!step(host, rule, args, message))
        return false;
    qs_rt_end_burst(host);
    if (node)
        actor->taken = node->next;
    qs_rt_sweep(host, actor);
    qs_rt_bury_doomed(host);
    return true;
}

#define QS_RT_COLLECTOR(...)                                                                                 \
    {                                                                                                        \
        .is_checked = QS_RT_CHECKED, .shares_objects = QS_RT_SHARES_OBJECTS, .start = start, .turn = turn,   \
        .spawn = spawn, .send = send_message, .send_value = send_value, .clear = clear, .drive = drive,      \
        __VA_ARGS__                                                                                          \
    }

#endif
