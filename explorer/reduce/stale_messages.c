/* A message to the service whose tokens are all stale is dropped as soon as it is so. MAC's ACK of a
 * cancelled cycle is one. It builds on stale tokens, on the mailbox reduction and on silent steps.
 *
 * The claim is that the service takes such a message in one way, which changes nothing; that no view shows
 * it; and that the service never asks whether its queue looks empty. The first is tested for each dropped
 * message, under all its names, in each state of the service. */
#include "explorer/reduce/reduction.h"
#include "explorer/state/mapping.h"
#include "explorer/state/profile.h"

#include <pthread.h>

typedef struct stale_messages {
    qs_system system;
    const qs_views *views;
    qs_cache *kept_queues;
    atomic_bool has_untested; /* some message has been dropped since the latest test began */

    pthread_mutex_t lock; /* over the rest */
    qs_buffer messages;   /* of qs_id, with their tokens as 0 */
    qs_buffer situations; /* of qs_situation_ids, with no message */
    size_t tested_messages;
} stale_messages;

/* QS_BIT of the number of each of the service's tokens that it names, or else that it holds. */
static inline uint32_t service_tokens_in(qs_thread *thread, qs_id component, bool must_be_held)
{
    const qs_profile *profile = qs_profile_of(thread, component);
    const unsigned first = qs_first_token_name(thread->layout->actors);
    uint32_t tokens = 0;
    for (const qs_mention *mention = profile->mentions; mention < profile->mentions + profile->count;
         mention++)
        if (mention->name >= first && (mention->is_held || !must_be_held))
            tokens |= QS_BIT(mention->name - first);
    return tokens;
}

static bool names_only_actors_and_service_tokens(qs_thread *thread, qs_id envelope)
{
    const qs_profile *profile = qs_profile_of(thread, envelope);
    for (const qs_mention *mention = profile->mentions; mention < profile->mentions + profile->count;
         mention++)
        if (mention->name < QS_FIRST_ACTOR_NAME ||
            (mention->name >= QS_FIRST_TOKEN_NAME &&
             mention->name < qs_first_token_name(thread->layout->actors)))
            return false;
    return !profile->has_nameless;
}

static qs_ref as_stale(void *mapping, qs_ref ref)
{
    return qs_sort_of(ref) == QS_SORT_TOKEN ? qs_token_ref(QS_SERVICE, 0) : qs_mapped(mapping, ref);
}

static qs_id renamed_message(qs_thread *thread, qs_id id, qs_mapping *mapping)
{
    const qs_envelope envelope = qs_unpack_envelope(thread, id);
    const qs_record shape = qs_message_shape(thread->layout->model->protocol, envelope.message);
    qs_record_rename(&shape, envelope.message, as_stale, mapping);
    return qs_pack_envelope(thread, envelope);
}

/* The search meets each state under one naming only, so the message is wanted under all of them. */
static void remember_message(stale_messages *own, qs_thread *thread, qs_id message)
{
    pthread_mutex_lock(&own->lock);
    size_t at = 0;
    while (at < own->messages.count && QS_ITEM(&own->messages, qs_id, at) != message)
        at++;
    const bool is_new = at == own->messages.count;
    const bool has_memory = !is_new || qs_buffer_reserve(&own->messages, (at + 1) * sizeof message);
    if (is_new && has_memory) {
        QS_ITEM(&own->messages, qs_id, own->messages.count++) = message;
        atomic_store(&own->has_untested, true);
    }
    pthread_mutex_unlock(&own->lock);
    if (!has_memory)
        qs_out_of_memory(&thread->pool);
    const qs_layout *layout = thread->layout;
    for (size_t other = 1; is_new && layout->form.symmetries & QS_IN_ACTORS && other < layout->actors;
         other++) {
        qs_mapping swap = {0};
        qs_map_name(thread, &swap, qs_actor_ref(0), qs_actor_ref(other));
        qs_map_name(thread, &swap, qs_actor_ref(other), qs_actor_ref(0));
        remember_message(own, thread, renamed_message(thread, message, &swap));
    }
}

static qs_id without_stale_messages(stale_messages *own, qs_thread *thread, qs_id queue, uint32_t held)
{
    for (size_t at = qs_length(thread->interner, queue); at-- > 0;) {
        const qs_id envelope = qs_words(thread->interner, queue)[at];
        const uint32_t tokens = service_tokens_in(thread, envelope, false);
        if (!tokens || tokens & held || !names_only_actors_and_service_tokens(thread, envelope))
            continue;
        remember_message(own, thread, renamed_message(thread, envelope, &(qs_mapping){0}));
        queue = qs_queue_without(thread, queue, at);
    }
    return queue;
}

static void normalise(qs_system *system, qs_thread *thread, qs_vector *state)
{
    stale_messages *own = (stale_messages *)system;
    const qs_layout *layout = thread->layout;
    const qs_id service = state->at[qs_slot_of(layout, layout->actors)];
    if (qs_profile_of(thread, service)->has_nameless)
        return;
    const uint32_t held = service_tokens_in(thread, service, true);
    for (unsigned sender = 0; sender <= layout->actors; sender++) {
        qs_id *queue =
            &state->at[qs_slot_of(layout, sender) + (sender < layout->actors ? layout->channel : QS_INBOX)];
        if (!*queue)
            continue;
        const qs_id known = qs_recall(own->kept_queues, *queue, held);
        *queue = known != QS_UNKNOWN ? known
                                     : qs_remember(own->kept_queues, *queue, held,
                                                   without_stale_messages(own, thread, *queue, held));
    }
}

/* Tests run only for new situations, so one is handed in again when a new message needs them. */
static unsigned successors(qs_system *system, qs_stepper *stepper, const qs_vector *state,
                           const qs_request *request)
{
    stale_messages *own = (stale_messages *)system;
    const qs_layout *layout = stepper->thread->layout;
    const unsigned work = qs_successors(system->inner, stepper, state, request);
    const qs_situation_ids ids = {QS_BY_RULE, state->at[qs_slot_of(layout, layout->actors)],
                                  state->at[QS_COMMONS_SLOT]};
    if (atomic_load_explicit(&own->has_untested, memory_order_relaxed))
        QS_APPEND(&stepper->thread->pool, &stepper->new_situations, qs_situation_ids, ids);
    return work;
}

static bool names_only_created_actors(qs_thread *thread, qs_situation_ids ids)
{
    const qs_profile *profile = qs_profile_of(thread, ids.envelope);
    for (const qs_mention *mention = profile->mentions; mention < profile->mentions + profile->count;
         mention++)
        if (mention->name < QS_FIRST_TOKEN_NAME &&
            qs_index_of_name(mention->name) >= qs_position_in(qs_summary(thread, ids.commons)))
            return false;
    return true;
}

static void test_pair(stale_messages *own, qs_stepper *stepper, size_t situation, size_t message)
{
    qs_thread *thread = stepper->thread;
    pthread_mutex_lock(&own->lock);
    qs_situation_ids ids = QS_ITEM(&own->situations, qs_situation_ids, situation);
    ids.envelope = QS_ITEM(&own->messages, qs_id, message);
    pthread_mutex_unlock(&own->lock);
    if (!names_only_created_actors(thread, ids))
        return;
    qs_effects effects = qs_effects_in(stepper, ids);
    const unsigned reads = qs_reads_of(effects);
    const qs_effect *effect = qs_next_effect(&effects);
    bool is_ignored = effect && !reads && !effect->edit_count && !qs_next_effect(&effects) &&
                      qs_is_among(thread->layout->model->spec->reducible->deferrable_rules, effect->rule);
    for (unsigned left = own->views->used; left && is_ignored; left &= left - 1)
        is_ignored = qs_is_hidden(own->views, thread, ids.envelope, (unsigned)__builtin_ctz(left));
    if (!is_ignored)
        qs_thread_fail(
            thread, QS_BAD_INPUT, "the service or a view heeds %s even when its token is stale",
            thread->layout->model->protocol->messages[qs_message_kind_in(qs_summary(thread, ids.envelope))]
                .name);
    atomic_fetch_or(&own->system.dropped_witnesses, effect->witnesses);
    qs_pool_reset(&thread->pool);
}

static void test_situation(qs_system *system, qs_stepper *stepper, qs_situation_ids ids)
{
    stale_messages *own = (stale_messages *)system;
    qs_thread *thread = stepper->thread;
    if (qs_process_in(thread, ids.state) != QS_SERVICE || ids.occasion > QS_BY_RULE_ON_EMPTY)
        return;
    if (qs_reads_of(qs_effects_in(stepper, ids)) & QS_READS_QUEUE)
        qs_thread_fail(thread, QS_BAD_INPUT, "the service asks whether its queue looks empty");
    if (ids.envelope)
        return;
    pthread_mutex_lock(&own->lock);
    const size_t earlier = own->situations.count, messages = own->messages.count,
                 first_new = own->tested_messages;
    const bool has_memory = qs_buffer_reserve(&own->situations, (earlier + 1) * sizeof ids);
    if (has_memory)
        QS_ITEM(&own->situations, qs_situation_ids, own->situations.count++) =
            (qs_situation_ids){QS_BY_RULE, ids.state, ids.commons};
    own->tested_messages = messages;
    atomic_store(&own->has_untested, false);
    pthread_mutex_unlock(&own->lock);
    if (!has_memory)
        qs_out_of_memory(&thread->pool);
    for (size_t message = 0; message < messages; message++)
        for (size_t situation = message < first_new ? earlier : 0; situation <= earlier; situation++)
            test_pair(own, stepper, situation, message);
}

static void release(qs_system *system)
{
    stale_messages *own = (stale_messages *)system;
    qs_buffer_free(&own->messages);
    qs_buffer_free(&own->situations);
    pthread_mutex_destroy(&own->lock);
}

static void wrap(qs_thread *thread, const qs_reduction_context *context, qs_system **system)
{
    stale_messages *own = qs_wrap_system(thread, system, sizeof *own);
    pthread_mutex_init(&own->lock, NULL);
    own->system.release = release;
    own->system.successors = successors;
    own->system.normalise = normalise;
    own->system.test_situation = test_situation;
    atomic_init(&own->system.is_tested_in_part, !context->sees_every_situation);
    own->views = context->views;
    own->kept_queues = qs_new_cache(thread);
}

/* Losing such a message would be a step, and --lose is spent by it. */
static bool applies(const qs_model *model, bool uses_views)
{
    return model->lose == QS_LOSES_NOTHING && qs_stale_tokens_reducer.applies(model, uses_views);
}

const qs_reducer qs_stale_messages_reducer = {QS_CLAIM_STALE_MESSAGES, applies, NULL, wrap,
                                              QS_REDUCE_DEAD_STATE | QS_REDUCE_PARTIAL_ORDER |
                                                  QS_REDUCE_MAILBOX};
