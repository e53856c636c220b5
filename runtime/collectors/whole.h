/* When the runtime takes the rules of a user's whole protocol. model/acts.h says what the protocol declares.
 */
#ifndef QS_RUNTIME_COLLECTORS_WHOLE_H
#define QS_RUNTIME_COLLECTORS_WHOLE_H

#define QS_RT_SHARES_OBJECTS 0
#define QS_RT_IS_WHOLE 1
#define QS_RT_COLLECTS_UNASKED 1
#include "runtime/host/host.h"

#include "model/value.h"
#include "runtime/collectors/collectors.h"
#include "runtime/host/attempt.h"
#include "runtime/host/values.h"

/* Its kind is 0 for the program's own message, and otherwise 1 more than the protocol's. */
typedef struct rule_message {
    qs_int kind;
    qs_rt_value value;
} rule_message;

#define SPAWN_RULE (host->runtime->own->spawn)
#define SEND_RULE (host->runtime->own->send)
_Static_assert(sizeof(qs_rt_process) <= QS_RT_RULE_STATE_BYTES, "it fits");

QS_RT_INLINE qs_int qs_bound(const qs_host *host, int bound)
{
    return host->runtime->bounds[bound];
}

QS_RT_INLINE bool is_bare(const rule_message *app)
{
    return !app->value.record;
}

#define catch_up(host) (void)(host)
#define payload_of(app) ((void)(app), (qs_set *)NULL)

static void clear_message(qs_host *host, rule_message *message)
{
    if (!message->value.record)
        return;
    const qs_record shape = qs_message_shape(host->runtime->protocol, message->value.record);
    qs_rt_free_value(host, &shape, &message->value);
}

static int kind_of(const qs_host *host, const rule_message *message)
{
    return message->kind ? (int)message->kind - 1 : host->runtime->own->app_kind;
}

static bool fire(qs_host *host, int rule, qs_rt_args args, rule_message *message)
{
    if (!message || message->value.record)
        return qs_rt_fire_own(host, rule, args, message ? message->value.record : NULL);
    message->value = qs_rt_new_value(host, &(qs_record){host->runtime->protocol->message_size});
    *(qs_int *)message->value.record = kind_of(host, message);
    const bool fired = qs_rt_fire_own(host, rule, args, message->value.record);
    clear_message(host, message);
    return fired;
}

#include "runtime/host/user_rules.h"
#include "runtime/scheduling/pacing.h"

/* A message of interface 1 gives its maps to the copy. */
static qs_rt_value keep_message(qs_host *host, const void *message)
{
    const qs_record shape = qs_message_shape(host->runtime->protocol, message);
    bool is_zero = true;
    QS_EACH_FIELD(field, &shape)
        is_zero = is_zero && qs_field_is_zero(field, message);
    if (is_zero)
        return (qs_rt_value){0};
    if (!host->runtime->own->transacts)
        return (qs_rt_value){memcpy(qs_rt_take(host, shape.size), message, shape.size), shape.size};
    const size_t bytes = qs_rt_deep_size(&shape, message);
    return (qs_rt_value){qs_rt_deep_copy(&shape, message, qs_rt_take(host, bytes)), bytes};
}

static void send_for_rule(qs_host *host, qs_ref to, const void *message)
{
    const int kind = qs_message_kind_of(message);
    const bool is_app = kind == host->runtime->own->app_kind;
    if (is_app)
        require_outgoing(host, to);
    host->tally.messages[kind]++;
    if (QS_RT_CHECKED)
        qs_rt_record_send(host, to, message);
    rule_message kept = {is_app ? 0 : kind + 1, keep_message(host, message)};
    if (is_app)
        post_app(host, qs_rt_address(to), &kept);
    else
        post_signal(host, to == QS_SERVICE ? host->runtime->service : qs_rt_address(to), &kept);
    host->outgoing = is_app ? NULL : host->outgoing;
    /* A child that has mail needs no other reason to take its first turn. */
    if (is_app && host->children.count && host->children.items[host->children.count - 1] == to)
        host->children.count--;
}

/* A rule that is not enabled may be waiting for one of the process's own. */
static void take_message(qs_host *host, rule_message *message)
{
    const int kind = kind_of(host, message);
    const uint64_t takers = timetable(host)->takers[kind];
    qs_rt_process *process = qs_rt_process_of(host->self);
    process->is_settled &= message->kind != 0;
    if (qs_rt_take_any(host, takers, message, step_for_user))
        return;
    host->has_mail_in_hand = true;
    fire_added(host, true);
    host->has_mail_in_hand = false;
    if (!qs_rt_take_any(host, takers, message, step_for_user))
        qs_rt_fail_taking(host, kind, takers != 0);
}

static void note_child(qs_host *host)
{
    qs_add(host, &qs_rt_process_of(host->self)->held, qs_rt_actor_ref(host->made));
    qs_push(host, &host->children, qs_rt_actor_ref(host->made));
}

QS_RT_INLINE void note_received(qs_host *host, const qs_rt_message *message)
{
    for (size_t at = 0; at < message->actor_count; at++)
        if (message->actors[at] && message->actors[at] != host->self)
            qs_rt_set_add(host, &qs_rt_process_of(host->self)->held, qs_rt_actor_ref(message->actors[at]));
}

static void drop_unreached(qs_host *host)
{
    qs_set *held = &qs_rt_process_of(host->self)->held;
    qs_set reached = qs_rt_collect_private_heap(host, host->self);
    if (QS_RT_CHECKED && !qs_subset(&reached, held))
        qs_rt_fail_holding(host);
    QS_MEMBERS(b, held) {
        if (qs_has(&reached, b))
            continue;
        /* It may be freed once it is dropped, so it cannot be waited for. */
        if (qs_rt_address(b) == host->pressed_by)
            host->pressed_by = NULL;
        must_step(host, host->runtime->own->drop, (qs_rt_args){.x = b}, NULL);
    }
    qs_clear(host, held);
    *held = reached;
}

/* A new actor has run no behaviour, and may start idle. */
static void end_behaviour(qs_host *host)
{
    const qs_rt_rules *own = host->runtime->own;
    for (qs_ref child; (child = qs_pop(&host->children)) != QS_NONE;)
        if (qs_rt_mailbox_claim(qs_rt_address(child)))
            qs_rt_schedule_last(host, qs_rt_address(child));
    if (!own->drops_while_idle)
        drop_unreached(host);
    if (own->idle >= 0)
        step(host, own->idle, NO_ARGS, NULL);
}

static void after_signal(qs_host *host, const rule_message *message)
{
    (void)message;
    if (host->self == host->runtime->service)
        host->runtime->pacing.changes++;
}

QS_RT_INLINE bool is_blocked(const qs_rt_actor *actor)
{
    return qs_rt_process_of(actor)->is_settled;
}

QS_RT_INLINE size_t table_weight(const qs_rt_actor *actor)
{
    return qs_size(&qs_rt_process_of(actor)->held);
}

/* It stays so until its next behaviour, and meanwhile acts at once on other messages. */
static void settle(qs_host *host)
{
    qs_rt_process_of(host->self)->is_settled = true;
}

static void collect_heap(qs_host *host)
{
    drop_unreached(host);
}

static size_t table_size(const qs_host *host)
{
    const void *state = qs_rt_process_of(host->self)->state.record;
    size_t size = 0;
    QS_EACH_FIELD(field, &host->runtime->protocol->service)
        if (state && (qs_field_is_map(field) || qs_field_is_collection(field)))
            size += qs_size(qs_field_in(field, state));
    return size;
}

static void look_for_garbage(qs_host *host)
{
    const size_t size = table_size(host);
    if (!qs_rt_is_time_to_look(host, size))
        return;
    qs_rt_begin_look(host);
    const uint64_t collected = host->tally.collected;
    fire_added(host, true);
    host->tally.successes += host->tally.collected > collected;
    qs_rt_end_look(host, size, size > table_size(host) ? size - table_size(host) : 0);
}

static void retire(qs_host *host, qs_rt_actor *actor)
{
    qs_rt_free_value(host, qs_rt_shape_of(host, actor), &qs_rt_process_of(actor)->state);
    qs_clear(host, &qs_rt_process_of(actor)->held);
}

#include "runtime/collectors/plain.h"
#include "runtime/host/turn.h"

#endif
