/* An actor's turn, and the rest of a collector's interface. A collector includes this last, once it has
 * defined SPAWN_RULE, SEND_RULE, rule_taking (the rule that takes a message), retire, and its policy:
 *
 * - before_send, after_send and end_behaviour tell the rules what the program did;
 * - catch_up tells them what a checked run had put off;
 * - after_signal follows any other message of the protocol;
 * - is_blocked, table_weight and collect_heap say when, and how, an actor collects its heap;
 * - is_last_chance_to_collect says whether it must do that before it takes this message;
 * - RELEASES_EARLY and try_to_free are what an actor does as soon as it is idle;
 * - settle is what it does once it has been idle for a while;
 * - table_size and look_for_garbage are what the service does between batches of mail. */
#ifndef QS_RUNTIME_TURN_H
#define QS_RUNTIME_TURN_H

/* A collector that stops the world says otherwise: it has no use for idle actors, and may free busy ones. */
#ifndef is_condemned
#define is_condemned(actor) false
#define DOZES true
#endif

#include "runtime/actors/proxy.h"
#include "runtime/host/service.h"
#include "runtime/host/supervision.h"

static bool must_wait_for_service(qs_host *host)
{
    enum { CROWDING_ODDS = 16 };
    return DOZES &&
           (qs_rt_is_crowded(host) || (QS_RT_CHECKED && host->runtime->options.detector != QS_RT_OFF &&
                                       qs_rt_chance(host, CROWDING_ODDS)));
}

/* For a new actor, and for one that spawns. */
QS_RT_INLINE void feel_crowding(qs_host *host)
{
    if (must_wait_for_service(host))
        host->pressed_by = host->runtime->service;
    else if (!QS_RT_COLLECTS_UNASKED && qs_rt_do_many_young_wait(host))
        host->pressed_by = host->self;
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
    if (actor->taken && actor->taken->tag < QS_RT_SIGNAL)
        feel_crowding(host);
    if (host->pressed_by && qs_rt_wait_for_receiver(host))
        return false;
    /* A new actor is busy in the model, but has no behaviour to run. */
    actor->is_new = false;
    host->lead -= actor->has_old_parent && host->lead;
    end_behaviour(host);
    return true;
}

/* After a behaviour that spawned. An actor that does that again and again must not outrun its children. */
static bool must_give_way_to_children(qs_host *host, qs_rt_actor *actor)
{
    enum { MOST_LEAD = 256 };
    const bool gives_way = actor->has_spawned && host->lead > MOST_LEAD && !host->pressed_by &&
                           qs_rt_has_many_fresh(host->runtime);
    actor->has_spawned = true;
    host->has_spawned = false;
    host->lead = gives_way ? 0 : host->lead;
    if (qs_rt_should_release(host, work_of(actor)))
        actor->gc_at = 0;
    return gives_way;
}

/* Before an actor with mail is put aside. Otherwise it would keep its children for as long as they keep it
 * waiting. */
static void release_children(qs_host *host, qs_rt_actor *actor)
{
    enum { FEWEST = 8, ADDRESSES_A_CHILD = 4 };
    const size_t children = host->tally.spawned - host->turn.spawned;
    if (children >= FEWEST && children * ADDRESSES_A_CHILD >= work_of(actor) && !is_blocked(actor) &&
        actor->may_have_garbage)
        collect_busy_heap(host);
}

/* False if that would close a cycle of waits. A receiver that the actor has sent to must stay held meanwhile.
 */
static bool waits(qs_host *host, qs_rt_actor *actor)
{
    qs_rt_end_burst(host);
    if (host->pressed_by == actor || host->pressed_by == host->runtime->service)
        release_children(host, actor);
    return qs_rt_wait_for_receiver(host);
}

static void turn(qs_host *host, qs_rt_actor *actor, bool has_dozed)
{
    enum { TEMPTATION_ODDS = 4 };
    host->self = actor;
    /* `is_new` is also set for the service, and for a condemned or a driven actor. The usual turn then needs
     * only this one test. */
    if (QS_RT_UNLIKELY(actor->is_new) && !deal_with_the_unusual(host, actor))
        return;
    for (qs_rt_begin_turn(host);; has_dozed = false) {
        if (QS_RT_UNLIKELY(host->has_spawned) && must_give_way_to_children(host, actor)) {
            release_children(host, actor);
            qs_rt_schedule_after_fresh(host, actor);
            return;
        }
        if (QS_RT_UNLIKELY(host->pressed_by) && waits(host, actor))
            return;
        if (!actor->taken && !take_mail(host, actor)) {
            if (rest(host, actor, has_dozed))
                break;
            continue;
        }
        if (QS_RT_UNLIKELY(is_turn_over(host))) {
            qs_rt_end_burst(host);
            if (host->pressed_by && waits(host, actor))
                return;
            release_children(host, actor);
            qs_rt_schedule_again(host, actor);
            return;
        }
        if (QS_RT_CHECKED && qs_rt_mailbox_peek(actor) == QS_RT_BURIED)
            qs_rt_fail_collection(host, actor);
        /* The guard should refuse this, since there is mail. */
        if (QS_RT_CHECKED && !actor->is_pinned && !actor->is_listed && !is_blocked(actor) &&
            !actor->is_doomed && qs_rt_chance(host, TEMPTATION_ODDS))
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
    if (QS_RT_IS_WHOLE)
        qs_rt_start_own(host);
    qs_rt_begin_turn(host);
    behave(host, first, message);
    turn(host, first, false);
}

static qs_rt_actor *spawn(qs_host *host, const qs_rt_actor_type *type)
{
    if (QS_RT_CHECKED && host->runtime->own)
        qs_rt_note_act(host->runtime);
    host->actor_type = type;
    host->has_spawned = true;
    host->made = NULL;
    must_step(host, SPAWN_RULE, NO_ARGS, NULL);
    host->actor_type = NULL;
    if (QS_RT_UNLIKELY(!host->made))
        qs_rt_blame(host, "spawns no actor, though the program has asked for one");
    note_child(host);
    if (!host->pressed_by)
        feel_crowding(host);
    return host->made;
}

QS_RT_INLINE void send_with(qs_host *host, qs_rt_actor *to, const qs_rt_message *message,
                            const qs_set *payload)
{
    before_send(host, payload);
    if (QS_RT_CHECKED && host->runtime->own)
        qs_rt_note_act(host->runtime);
    const bool is_users = QS_RT_IS_WHOLE || QS_RT_UNLIKELY(host->own_rules >> SEND_RULE & 1);
    host->outgoing = message;
    if (is_users)
        host->receiver = to;
    must_step(host, SEND_RULE, (qs_rt_args){.x = qs_rt_actor_ref(to), .set = payload}, NULL);
    if (is_users && host->outgoing)
        qs_rt_blame(host, "does not send the receiver a message to carry the program's");
    if (is_users)
        host->receiver = NULL;
    host->outgoing = NULL;
    after_send(host);
}

QS_RT_FLATTEN static void send_value(qs_host *host, qs_rt_actor *to, int id, int64_t value)
{
    send_with(host, to, &(qs_rt_message){.id = id, .value = value}, &(qs_set){0});
}

__attribute__((noinline)) static void send_references(qs_host *host, qs_rt_actor *to,
                                                      const qs_rt_message *message)
{
    qs_ref members[2 * QS_RT_MOST_REFERENCES];
    const qs_set payload = references_in(message, members);
    send_with(host, to, message, &payload);
}

QS_RT_FLATTEN static void send_data(qs_host *host, qs_rt_actor *to, const qs_rt_message *message)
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
            qs_rt_resume(host, node->waiter);
        qs_rt_give(host, node, node->bytes);
    }
}

static bool drive(qs_host *host, qs_rt_actor *actor, int rule, qs_rt_args args)
{
    if (!QS_RT_CHECKED)
        return false;
    host->self = actor;
    const int kind = qs_rt_kind_taken_by(host, rule);
    qs_rt_node *node = kind >= 0 && (actor->taken || take_mail(host, actor)) ? actor->taken : NULL;
    if (kind >= 0 && !node)
        return qs_refuse(host, "its mailbox is empty");
    rule_message bare = {0}, *message = !node ? NULL : node->tag == QS_RT_BARE_APP ? &bare : body_of(node);
    if (node && kind_of(host, message) != kind)
        return qs_refuse(host, "its next message is of another kind");
    if (!step(host, rule, args, message))
        return false;
    qs_rt_end_burst(host);
    if (node)
        actor->taken = node->next;
    if (QS_RT_IS_WHOLE && node && node->tag != QS_RT_SIGNAL)
        note_received(host, (&(qs_rt_message){.actors = (qs_rt_actor **)references_of(node),
                                              .actor_count = node->actor_count}));
    if (host->frozen.count)
        qs_rt_publish_frozen(host);
    qs_rt_forget_reach(host);
    actor->may_have_garbage = true;
    qs_rt_bury_doomed(host);
    return true;
}

#define QS_RT_COLLECTOR(...)                                                                                 \
    {                                                                                                        \
        .is_checked = QS_RT_CHECKED, .shares_objects = QS_RT_SHARES_OBJECTS, .start = start, .turn = turn,   \
        .spawn = spawn, .send = send_message, .send_value = send_value, .send_for_rule = send_for_rule,      \
        .clear = clear, .drive = drive, __VA_ARGS__                                                          \
    }

#endif
