/* Taking one step. */
#include "model/step.h"
#include "model/calls.h"
#include "model/defined.h"
#include "model/delivery.h"
#include "model/guard.h"
#include "model/transaction.h"
#include "model/value.h"
#include "model/wellformed.h"

/* A real run's states can be large, so a step tests only this many of their entries. */
enum { ENTRIES_TESTED = 32 };

typedef struct applying {
    qs_world *world;
    const qs_step *step;
    qs_outcome *outcome;
} applying;

bool qs_step_has_message(const qs_model *model, const qs_step *step)
{
    if (step->rule < model->rule_count)
        return model->protocol->rules[step->rule].flags & QS_TAKES;
    return step->rule == qs_common_rule(model, QS_LOSE);
}

static void discard(qs_host *host, void *message)
{
    const qs_record shape = qs_message_shape(host->model->protocol, message);
    qs_record_clear(host, &shape, message);
    qs_pool_give(host->pool, message, shape.size);
}

static void post(qs_world *world, qs_ref sender, const qs_queue *sent)
{
    for (size_t at = 0; at < sent->count; at++) {
        qs_envelope envelope = sent->items[at];
        if (qs_uses_outbox(world->model->delivery) && !world->is_unstarted) {
            qs_queue *outbox = &qs_mutable_process(world, sender)->outbox;
            envelope.from = QS_NONE;
            qs_queue_insert(&world->pool, outbox, outbox->count, envelope);
        } else {
            qs_world_deliver(world, envelope);
        }
    }
}

static bool fire_in_place(qs_host *host, const qs_rule *rule, qs_process *process, const qs_args *args,
                          void *message)
{
    if (!qs_fire(host, rule, process->state, args, message))
        return false;
    if (qs_require_wellformed(host, process->state, message, ENTRIES_TESTED)) {
        process->state =
            qs_record_clone(host, qs_record_of(host->model->protocol, host->self), process->state);
        qs_separate_new_maps(host);
    }
    return true;
}

static void replace_state(qs_host *host, qs_world *world, qs_ref owner, const void *state)
{
    const qs_record *shape = qs_record_of(world->model->protocol, owner);
    qs_process *process = qs_mutable_process(world, owner);
    qs_record_clear(host, shape, process->state);
    qs_pool_give(host->pool, process->state, shape->size);
    process->state = qs_record_clone(host, shape, state);
}

/* Copies what a transaction did from its scratch memory into the world and the host. */
static void commit(qs_host *host, qs_world *world, const qs_transaction *run)
{
    const qs_protocol *protocol = world->model->protocol;
    const qs_host *done = &run->host;
    replace_state(host, world, host->self, run->state);
    if (run->shared)
        replace_state(host, world, qs_shared_ref(protocol), run->shared);
    QS_EACH(const qs_child, child, &done->children) {
        if (qs_is_actor(child->actor))
            QS_PUT(host, qs_child, &host->children, child->actor)->state =
                qs_record_clone(host, &protocol->actor, child->state);
        else
            replace_state(host, world, child->actor, child->state);
    }
    qs_field_clear(
        host, &(const qs_field){"objects", offsetof(qs_commons, objects), QS_MAP, .entry = &qs_object_record},
        &world->commons);
    world->commons = run->commons;
    world->commons.objects = qs_entries_clone(host, &qs_object_record, &run->commons.objects);
    for (size_t at = 0; at < done->sent.count; at++) {
        qs_envelope envelope = done->sent.items[at];
        envelope.message = qs_message_clone(host, envelope.message);
        qs_queue_insert(host->pool, &host->sent, at, envelope);
    }
    for (size_t at = 0; at < done->collected.count; at++)
        qs_push(host, &host->collected, done->collected.items[at]);
    for (size_t at = 0; at < done->freed.count; at++)
        qs_push(host, &host->freed, done->freed.items[at]);
    host->witnesses = done->witnesses;
    host->refutation = done->refutation ? qs_format(host, "%s", done->refutation) : NULL;
}

static bool fire_on_copies(qs_host *host, qs_world *world, const qs_rule *rule, const qs_args *args,
                           const void *message)
{
    qs_pool_reset(&world->scratch);
    world->scratch.escape = world->pool.escape;
    qs_host in_scratch = *host;
    in_scratch.pool = &world->scratch;
    const qs_premises premises = qs_premises_in(&in_scratch, rule, message);
    qs_argument_source given = qs_source_of(&in_scratch, args);
    qs_transaction run;
    if (!qs_transact(&premises, &given.source, &run))
        return qs_refuse(host, run.host.refusal);
    commit(host, world, &run);
    return true;
}

/* In interface 2, `retire` may assign sets as a rule does, so it too runs on a copy. */
static void retire(qs_host *host, qs_world *world, qs_ref actor)
{
    const qs_protocol *protocol = world->model->protocol;
    if (!qs_defined_of(protocol) || !protocol->retire) {
        qs_retire(host, qs_mutable_process(world, actor)->state);
        return;
    }
    qs_host in_scratch = {.pool = &world->scratch,
                          .model = host->model,
                          .self = host->self,
                          .commons = host->commons,
                          .copies_on_write = true};
    void *state = qs_record_clone(&in_scratch, &protocol->actor, qs_state_of(world, actor));
    qs_retire(&in_scratch, state);
    replace_state(host, world, actor, state);
}

static bool fire_rule(qs_host *host, qs_world *world, const qs_step *step)
{
    const qs_rule *rule = &world->model->protocol->rules[step->rule];
    qs_process *process = qs_mutable_process(world, step->process);
    void *message = rule->flags & QS_TAKES ? process->inbox.items[step->position].message : NULL;
    if (!(rule->flags & QS_TRANSACTS ? fire_on_copies(host, world, rule, &step->args, message)
                                     : fire_in_place(host, rule, process, &step->args, message)))
        return false;
    world->refutation = world->refutation ? world->refutation : host->refutation;
    if (message)
        discard(host, qs_queue_remove(&process->inbox, step->position).message);
    qs_adopt_children(world, host);
    post(world, step->process, &host->sent);
    world->is_unstarted = false;
    for (size_t at = 0; at < host->collected.count; at++) {
        retire(host, world, host->collected.items[at]);
        qs_mutable_process(world, host->collected.items[at])->collected = true;
    }
    for (qs_ref object; (object = qs_pop(&host->freed)) != QS_NONE;)
        qs_push(host, &host->collected, object);
    qs_stack_clear(host, &host->freed);
    return true;
}

static void take_common_step(qs_host *host, qs_world *world, const qs_step *step)
{
    qs_process *process = qs_mutable_process(world, step->process);
    const int which = step->rule - world->model->rule_count;
    if (which == QS_FLUSH) {
        qs_envelope envelope = qs_queue_remove(&process->outbox, step->position);
        envelope.from = step->process;
        qs_queue_insert(host->pool, &host->sent, 0, envelope);
        qs_world_deliver(world, envelope);
    } else if (which == QS_LOSE) {
        discard(host, qs_queue_remove(&process->inbox, step->position).message);
        world->commons.lost = true;
    } else {
        process->crashed = world->commons.crashed = true;
    }
}

static void apply(void *context)
{
    qs_world *world = ((applying *)context)->world;
    const qs_step *step = ((applying *)context)->step;
    qs_outcome *outcome = ((applying *)context)->outcome;
    const qs_model *model = world->model;

    outcome->refusal = qs_common_refusal(world, step);
    if (outcome->refusal)
        return;
    qs_host host = qs_host_for(world, &world->pool, step->process);
    const bool has_history = qs_model_has_history(model);
    void *taken = NULL;
    if (has_history && qs_step_has_message(model, step))
        taken =
            qs_message_clone(&host, qs_process_of(world, step->process)->inbox.items[step->position].message);

    if (step->rule >= model->rule_count)
        take_common_step(&host, world, step);
    else if (!fire_rule(&host, world, step))
        outcome->refusal = host.refusal;

    if (!outcome->refusal) {
        host.rule = NULL;
        if (has_history)
            QS_CALL(&host, "the `record_history` of", model->protocol->name,
                    model->spec->record_history(&host, world, step, taken));
        qs_note_goal(&host);
        qs_queue_clear(&world->pool, &world->last_sent);
        qs_stack_clear(&host, &world->last_collected);
        outcome->sent = world->last_sent = host.sent;
        outcome->collected = world->last_collected = host.collected;
        outcome->witnesses = host.witnesses;
    }
    if (taken)
        discard(&host, taken);
}

bool qs_world_apply(qs_world *world, const qs_step *step, qs_outcome *outcome, qs_error *error)
{
    *outcome = (qs_outcome){0};
    return qs_guarded(&world->pool, apply, &(applying){world, step, outcome}, error);
}
