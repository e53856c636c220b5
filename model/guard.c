#include "model/guard.h"
#include "model/defined.h"
#include "model/delivery.h"
#include "model/transaction.h"
#include "model/value.h"

static bool looks_empty(const qs_world *world, qs_ref self)
{
    const qs_queue *inbox = &qs_process_of(world, self)->inbox;
    for (size_t at = 0; at < inbox->count; at++)
        if (qs_is_noticed(qs_order_of(world->model->delivery), inbox->items[at].from, self))
            return false;
    return true;
}

qs_host qs_host_for(const qs_world *world, qs_pool *pool, qs_ref self)
{
    /* Only an effect writes to the commons, and only qs_world_apply runs one. */
    return (qs_host){.pool = pool,
                     .model = world->model,
                     .self = self,
                     .commons = (qs_commons *)&world->commons,
                     .world = world,
                     .queue_looks_empty = self == QS_NONE || looks_empty(world, self),
                     .copies_on_write = self == QS_NONE && qs_defined_of(world->model->protocol)};
}

qs_step qs_let_overtake(qs_world *world, const qs_step *step)
{
    qs_step first = *step;
    qs_envelope *inbox = world->service.inbox.items;
    if (step->process != QS_SERVICE || step->rule >= world->model->rule_count ||
        qs_order_of(world->model->delivery) != QS_BY_ARRIVAL || step->position >= world->service.inbox.count)
        return first;
    const qs_envelope taken = inbox[step->position];
    for (; first.position > 0; first.position--)
        inbox[first.position] = inbox[first.position - 1];
    inbox[0] = taken;
    return first;
}

const char *qs_process_refusal(const qs_process *process)
{
    if (process->crashed)
        return "the actor has crashed";
    if (process->collected)
        return "the actor has been collected";
    return process->outbox.count ? "the process must first FLUSH its outbox" : NULL;
}

static bool exists(const qs_world *world, qs_ref ref)
{
    if (qs_is_object(ref))
        return qs_index(ref) < qs_size(&world->commons.objects);
    return !qs_is_actor(ref) || qs_world_has_process(world, ref);
}

static const char *argument_refusal(const qs_world *world, const qs_args *args)
{
    bool all_exist = exists(world, args->x) && exists(world, args->y);
    QS_MEMBERS(member, &args->set)
        all_exist = all_exist && member != QS_NONE && exists(world, member);
    return all_exist ? NULL : "an argument names something that has not been created";
}

static const char *message_refusal(const qs_model *model, const qs_queue *inbox, size_t position,
                                   const qs_rule *rule)
{
    if (position >= inbox->count)
        return inbox->count ? "the queue has no such message" : "the queue is empty";
    const bool starts_channel =
        position > 0 && inbox->items[position - 1].from != inbox->items[position].from;
    if (!qs_may_take(qs_order_of(model->delivery), position, starts_channel))
        return "an earlier message must be taken first";
    return qs_rule_takes(rule, qs_message_kind_of(inbox->items[position].message))
               ? NULL
               : "the next message is of another kind";
}

static const char unstarted[] = "the protocol has several first states, so START must come first";

static const char *rule_refusal(const qs_world *world, const qs_process *process, const qs_step *step)
{
    const qs_rule *rule = &world->model->protocol->rules[step->rule];
    if (world->is_unstarted != ((rule->flags & QS_STARTS) != 0))
        return world->is_unstarted ? unstarted : "the run has started already";
    if (!qs_rule_is_for(rule, step->process))
        return rule->flags & QS_TRANSACTS    ? "that process does not take that rule"
               : step->process == QS_SERVICE ? "only an actor takes that rule"
                                             : "no actor takes that rule";
    const char *refusal = qs_process_refusal(process);
    if (!refusal && rule->flags & QS_TAKES)
        refusal = message_refusal(world->model, &process->inbox, step->position, rule);
    return refusal || rule->flags & QS_TRANSACTS ? refusal : argument_refusal(world, &step->args);
}

static const char *lose_refusal(const qs_world *world, const qs_queue *inbox, size_t position)
{
    if (world->model->lose == QS_LOSES_NOTHING)
        return "--lose is not set";
    if (world->commons.lost)
        return "a message has been lost already";
    if (position >= inbox->count || qs_message_kind_of(inbox->items[position].message) != world->model->lose)
        return "the queue has no such message of the kind that --lose names";
    return NULL;
}

/* A real host meets a set's members in any order, so a row of messages of one kind may leave in any order.
 * The explorer offers only the first. */
static const char *flush_refusal(const qs_queue *outbox, size_t position)
{
    if (position >= outbox->count)
        return outbox->count ? "the outbox has no such message" : "the outbox is empty";
    const qs_envelope *leaving = &outbox->items[position];
    for (const qs_envelope *earlier = outbox->items; earlier < leaving; earlier++)
        if (earlier->to == leaving->to ||
            qs_message_kind_of(earlier->message) != qs_message_kind_of(leaving->message))
            return "an earlier message must leave first";
    return NULL;
}

const char *qs_common_refusal(const qs_world *world, const qs_step *step)
{
    if (!qs_world_has_process(world, step->process))
        return world->is_unstarted ? unstarted : "no such process has been created";
    const qs_process *process = qs_process_of(world, step->process);
    if (step->rule >= 0 && step->rule < world->model->rule_count)
        return rule_refusal(world, process, step);
    if (world->is_unstarted)
        return unstarted;
    switch (step->rule - world->model->rule_count) {
    case QS_FLUSH:
        return process->crashed ? "the actor has crashed" : flush_refusal(&process->outbox, step->position);
    case QS_LOSE:
        return lose_refusal(world, &process->inbox, step->position);
    case QS_CRASH:
        if (!world->model->crash)
            return "--crash is not set";
        if (world->commons.crashed)
            return "an actor has crashed already";
        return qs_is_service(step->process) || process->collected ? "only an uncollected actor can crash"
                                                                  : NULL;
    default:
        return "there is no such rule";
    }
}

const char *qs_take_picks(const qs_world *world, qs_pool *pool, struct qs_pick_source *source, qs_step *step)
{
    const char *refusal = qs_common_refusal(world, step);
    if (refusal)
        return refusal;
    const qs_rule *rule = &world->model->protocol->rules[step->rule];
    qs_host host = qs_host_for(world, pool, step->process);
    const qs_premises premises = qs_premises_in(
        &host, rule,
        rule->flags & QS_TAKES ? qs_process_of(world, step->process)->inbox.items[step->position].message
                               : NULL);
    qs_transaction run;
    if (!qs_transact(&premises, source, &run))
        return run.host.refusal;
    step->args = qs_pack_arguments(&host, &run.arguments);
    return NULL;
}
