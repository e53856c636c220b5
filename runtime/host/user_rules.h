/* What a collector does for a user's rules. */
#ifndef QS_RUNTIME_HOST_USER_RULES_H
#define QS_RUNTIME_HOST_USER_RULES_H

#include "runtime/host/step.h"

static bool step_for_user(qs_host *host, int rule, qs_rt_args args, void *message)
{
    return step(host, rule, args, message);
}

/* The program's message goes with exactly one of the protocol's. */
static void require_outgoing(const qs_host *host, qs_ref to)
{
    if (!host->outgoing || (host->receiver && to != qs_rt_actor_ref(host->receiver)))
        qs_rt_blame(host, "sends a message of the program's kind that the program has not sent");
}

static const qs_rt_timetable *timetable(const qs_host *host)
{
    const qs_rt_rules *own = host->runtime->own;
    return host->self == host->runtime->service ? &own->of_service : &own->of_actors;
}

/* Fires the rules that a user has added, at a time when the process has no mail. */
QS_RT_INLINE void fire_added(qs_host *host, bool is_settled)
{
    if (QS_RT_UNLIKELY(host->own_rules) && host->runtime->own->added)
        qs_rt_fire_enabled(host,
                           timetable(host)->when_idle | (is_settled ? timetable(host)->when_settled : 0),
                           step_for_user);
}

/* A whole protocol has its own forms of the rest. */
#if !QS_RT_IS_WHOLE
static void send_for_rule(qs_host *host, qs_ref to, const void *message)
{
    const bool is_app = ((const rule_message *)message)->kind == 0;
    if (is_app)
        require_outgoing(host, to);
    qs_send(host, to, message);
    host->outgoing = is_app ? NULL : host->outgoing;
}

/* A rule that a user has added may take what the built-in one refuses. A perturbed run sometimes asks it
 * first. */
__attribute__((noinline)) static void take_with_own_rules(qs_host *host, rule_message *message)
{
    const uint64_t added = timetable(host)->takers[message->kind];
    if (host->self->is_doomed)
        qs_rt_fail_collection(host, host->self);
    if (added && qs_rt_chance(host, 2) && qs_rt_take_any(host, added, message, step_for_user))
        return;
    if (!step(host, rule_taking(message->kind), NO_ARGS, message) &&
        !qs_rt_take_any(host, added, message, step_for_user))
        qs_rt_fail_taking(host, (int)message->kind, true);
}

#define kind_of(host, message) (message)->kind
#define note_child(host) (void)(host)
#define note_received(host, message) (void)(host)

QS_RT_INLINE void take_message(qs_host *host, rule_message *message)
{
    if (QS_RT_UNLIKELY(host->own_rules))
        take_with_own_rules(host, message);
    else
        must_step(host, rule_taking(message->kind), NO_ARGS, message);
}

#endif

#endif
