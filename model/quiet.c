#include "model/quiet.h"
#include "model/defined.h"
#include "model/delivery.h"
#include "model/guard.h"
#include "model/transaction.h"
#include "model/value.h"
#include "model/wellformed.h"

#include <string.h>

bool qs_same_commons(const qs_commons *left, const qs_commons *right)
{
    const qs_field objects = {"objects", offsetof(qs_commons, objects), QS_MAP, .entry = &qs_object_record};
    return left->actor_count == right->actor_count && left->refuted == right->refuted &&
           left->reached == right->reached && left->lost == right->lost && left->crashed == right->crashed &&
           memcmp(left->spent, right->spent, sizeof left->spent) == 0 &&
           qs_field_compare(&objects, left, right) == 0;
}

/* Whether the inbox is as before once the taken message has gone and `sent` has arrived. */
static bool restores_inbox(const qs_world *world, const qs_step *step, const qs_envelope *sent)
{
    const qs_model *model = world->model;
    const qs_order order = qs_order_of(model->delivery);
    const qs_queue *inbox = &qs_process_of(world, step->process)->inbox;
    const qs_envelope *taken = &inbox->items[step->position];
    if (qs_uses_outbox(model->delivery) || sent->to != step->process ||
        (order == QS_BY_SENDER && taken->from != step->process))
        return false;
    const qs_envelope *end = order == QS_BY_CONTENT ? taken + 1 : inbox->items + inbox->count;
    for (const qs_envelope *waiting = taken; waiting < end && waiting->from == taken->from; waiting++)
        if (qs_message_compare(model->protocol, waiting->message, sent->message) != 0)
            return false;
    return true;
}

/* The host has fired the step's rule on copies, of which `state` is one. */
static bool has_changed_nothing(const qs_world *world, const qs_step *step, const qs_host *host,
                                const void *state)
{
    const bool takes = host->rule->flags & QS_TAKES;
    return host->sent.count == takes && host->collected.count == 0 &&
           (!takes || restores_inbox(world, step, host->sent.items)) &&
           qs_record_compare(qs_record_of(world->model->protocol, step->process), state,
                             qs_state_of(world, step->process)) == 0 &&
           qs_same_commons(host->commons, &world->commons);
}

static bool transaction_changes_nothing(qs_host *host, const qs_rule *rule, const qs_step *step,
                                        const void *message)
{
    const qs_protocol *protocol = host->model->protocol;
    const qs_premises premises = qs_premises_in(host, rule, message);
    qs_argument_source given = qs_source_of(host, &step->args);
    qs_transaction run;
    return qs_transact(&premises, &given.source, &run) &&
           has_changed_nothing(host->world, step, &run.host, run.state) &&
           (!run.shared || qs_record_compare(qs_record_of(protocol, qs_shared_ref(protocol)), run.shared,
                                             premises.shared) == 0);
}

bool qs_step_changes_nothing(const qs_world *world, const qs_step *step, qs_pool *pool)
{
    const qs_protocol *protocol = world->model->protocol;
    const qs_rule *rule = &protocol->rules[step->rule];
    const qs_record *shape = qs_record_of(protocol, step->process);
    const qs_process *process = qs_process_of(world, step->process);
    const bool takes = rule->flags & QS_TAKES;
    qs_host host = qs_host_for(world, pool, step->process);
    if (rule->flags & QS_TRANSACTS)
        return transaction_changes_nothing(&host, rule, step,
                                           takes ? process->inbox.items[step->position].message : NULL);
    qs_commons commons = world->commons;
    commons.objects = qs_entries_clone(&host, &qs_object_record, &commons.objects);
    host.commons = &commons;
    void *state = memcpy(qs_pool_take(pool, shape->size + QS_STATE_MARGIN),
                         qs_record_clone(&host, shape, process->state), shape->size);
    void *message = takes ? qs_message_clone(&host, process->inbox.items[step->position].message) : NULL;
    qs_fire_enabled(&host, rule, state, &step->args, message);
    return has_changed_nothing(world, step, &host, state);
}
