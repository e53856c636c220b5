#include "explorer/steps/plain.h"
#include "explorer/state/queues.h"
#include "model/guard.h"

typedef struct visiting {
    qs_thread *thread;
    const qs_world *world;
    bool service_overtakes;
    qs_plain_visitor *visit;
    void *context;
    qs_steps steps;
    qs_world *reordered;
    qs_plain_step taken;
} visiting;

/* With a `position`, it tries only the service's taking of the message that was there and is now first. */
static bool visit_steps(visiting *all, const qs_world *world, size_t position)
{
    qs_thread *thread = all->thread;
    const qs_model *model = world->model;
    qs_must(thread, qs_world_enabled(world, &all->steps, &thread->error));
    for (qs_step *step = all->steps.items; step && step < all->steps.items + all->steps.count; step++) {
        if (position && (step->process != QS_SERVICE || step->rule >= model->rule_count ||
                         !qs_step_has_message(model, step)))
            continue;
        qs_outcome outcome = {0};
        qs_world_free(all->taken.after);
        all->taken.after = qs_world_copy(world, model, &thread->error);
        qs_must(thread, all->taken.after && qs_world_apply(all->taken.after, step, &outcome, &thread->error));
        if (outcome.refusal)
            qs_thread_fail(thread, QS_BAD_INPUT,
                           "the rule %s is not deterministic: its guard was true, and then false",
                           qs_rule_name(model, step->rule));
        step->position += position;
        all->taken.step = step;
        all->taken.witnesses = outcome.witnesses;
        if (!all->visit(all->context, &all->taken))
            return false;
    }
    return true;
}

static void visit_all(void *context)
{
    visiting *all = context;
    qs_thread *thread = all->thread;
    const qs_queue *inbox = &all->world->service.inbox;
    if (!visit_steps(all, all->world, 0) || !all->service_overtakes)
        return;
    unsigned channels_seen = 0;
    for (size_t position = 0; position < inbox->count; position++) {
        const unsigned channel =
            QS_BIT(qs_channel_in(qs_summary(thread, qs_pack_envelope(thread, inbox->items[position]))));
        const bool overtakes = position > 0 && !(channels_seen & channel);
        channels_seen |= channel;
        if (!overtakes)
            continue;
        qs_world_free(all->reordered);
        qs_must(thread, (all->reordered = qs_world_copy(all->world, all->world->model, &thread->error)));
        qs_let_overtake(all->reordered, &(qs_step){0, QS_SERVICE, position});
        if (!visit_steps(all, all->reordered, position))
            return;
    }
}

void qs_each_plain_step(qs_thread *thread, const qs_world *world, bool service_overtakes,
                        qs_plain_visitor *visit, void *context)
{
    visiting all = {thread, world, service_overtakes, visit, context};
    const bool succeeded = qs_guarded(&thread->pool, visit_all, &all, &thread->error);
    qs_steps_free(&all.steps);
    qs_world_free(all.reordered);
    qs_world_free(all.taken.after);
    qs_must(thread, succeeded);
}
