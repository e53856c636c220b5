/* The mailbox reduction: the service's mailbox is kept as one queue for each sender, so that the orders in
 * which different senders' messages arrived are one state. The layout does that, and the exact system follows
 * it.
 *
 * The claim is that the service can always take its next message, and that no property reads their order. */
#include "explorer/reduce/reduction.h"
#include "explorer/state/worlds.h"
#include "model/random.h"

static bool applies(const qs_model *model, bool uses_views)
{
    (void)uses_views;
    return model->spec->reducible->service_channel && qs_has_plain_service_mailbox(model);
}

static void choose_form(const qs_model *model, qs_form *form)
{
    form->service_channel = model->spec->reducible->service_channel;
}

/* A message that cannot be taken would block the real mailbox, in a quiet state that separate queues hide. */
static void test_situation(qs_system *system, qs_stepper *stepper, qs_situation_ids ids)
{
    (void)system;
    qs_thread *thread = stepper->thread;
    if (!ids.envelope || ids.occasion > QS_BY_RULE_ON_EMPTY || qs_process_in(thread, ids.state) != QS_SERVICE)
        return;
    qs_effects effects = qs_effects_in(stepper, ids);
    for (const qs_effect *effect; (effect = qs_next_effect(&effects));)
        if (stepper->cache->is_housekeeping[effect->rule] && !qs_is_conditional(effect))
            return;
    qs_thread_fail(
        thread, QS_BAD_INPUT,
        "`service_channel` needs a service that can always take its next message, but no "
        "QS_HOUSEKEEPING rule takes a %s that is waiting",
        thread->layout->model->protocol->messages[qs_message_kind_in(qs_summary(thread, ids.envelope))].name);
}

/* Merges the queues in a random order. */
static qs_world *real_state(qs_system *system, qs_thread *thread, const qs_vector *state, uint64_t seed)
{
    (void)system;
    const qs_layout *layout = thread->layout;
    qs_id queues[QS_MAX_PROCESSES];
    size_t taken[QS_MAX_PROCESSES] = {0}, count = 0;
    for (unsigned sender = 0; sender <= layout->actors; sender++) {
        queues[count] =
            state->at[qs_slot_of(layout, sender) + (sender < layout->actors ? layout->channel : QS_INBOX)];
        count += queues[count] != 0;
    }
    if (count < 2)
        return NULL;
    qs_world *world = qs_world_in(thread, state);
    for (qs_envelope *next = world->service.inbox.items; count > 0; next++) {
        const size_t at = qs_random_below(&seed, count);
        *next = qs_unpack_envelope(thread, qs_words(thread->interner, queues[at])[taken[at]]);
        if (++taken[at] == qs_length(thread->interner, queues[at])) {
            queues[at] = queues[--count];
            taken[at] = taken[count];
        }
    }
    return world;
}

static void wrap(qs_thread *thread, const qs_reduction_context *context, qs_system **system)
{
    (void)context;
    qs_system *own = qs_wrap_system(thread, system, sizeof *own);
    own->test_situation = test_situation;
    own->real_state = real_state;
    own->how_real_states_differ = "the order of the service's mailbox";
}

const qs_reducer qs_mailbox_reducer = {QS_REDUCE_MAILBOX, applies, choose_form, wrap};
