/* Half of the dead-state reduction: a token that its creator no longer holds is stale, and all of one
 * creator's stale tokens are stored as its token 0. The live ones are numbered from 1, and its serial follows
 * them.
 *
 * The claim is that no rule and no property reads a token's number or tells two stale tokens apart, and that
 * no stale token is ever held again. */
#include "explorer/reduce/numbering_test.h"
#include "explorer/reduce/reduction.h"
#include "explorer/reduce/renaming_test.h"
#include "explorer/state/canonical.h"
#include "explorer/state/profile.h"
#include "explorer/state/worlds.h"

enum { LARGEST_FIRST_NUMBER = 12, FIRST_UNUSED_NUMBER = 1000 };

typedef struct stale_tokens {
    qs_system system;
    qs_numbering_test numberings;
} stale_tokens;

static bool applies(const qs_model *model, bool uses_views)
{
    (void)uses_views;
    return model->spec->reducible->stale_tokens_are_alike && qs_has_one_service_at_most(model);
}

static void choose_form(const qs_model *model, qs_form *form)
{
    (void)model;
    form->merges_stale_tokens = true;
}

static void normalise(qs_system *system, qs_thread *thread, qs_vector *state)
{
    (void)system;
    qs_canonicalise(thread, state);
}

/* Only the first `actors` count, since a child's first token is its token 0 until the state is normalised. */
static bool holds_stale_token(qs_thread *thread, qs_id component, unsigned actors)
{
    const qs_profile *profile = qs_profile_of(thread, component);
    for (const qs_mention *mention = profile->mentions; mention < profile->mentions + profile->count;
         mention++) {
        const unsigned creator = (unsigned)(mention->name - QS_FIRST_TOKEN_NAME) / QS_NAMES_OF_A_KIND;
        if (mention->is_held && qs_index_of_name(mention->name) == 0 &&
            (creator < actors || creator == thread->layout->actors))
            return true;
    }
    return false;
}

static bool mentions_stale_token(qs_thread *thread, qs_situation_ids ids)
{
    const qs_situation situation = qs_unpack_situation(thread, ids);
    const qs_set mentioned = qs_mentions_in(thread, &situation);
    QS_MEMBERS(ref, &mentioned)
        if (qs_sort_of(ref) == QS_SORT_TOKEN && qs_index(ref) == 0)
            return true;
    return false;
}

static void test_situation(qs_system *system, qs_stepper *stepper, qs_situation_ids ids)
{
    qs_thread *thread = stepper->thread;
    const qs_model *model = thread->layout->model;
    qs_effects effects = qs_effects_in(stepper, ids);
    for (const qs_effect *effect; (effect = qs_next_effect(&effects));)
        for (const qs_edit *edit = effect->edits; edit < effect->edits + effect->edit_count; edit++)
            if (holds_stale_token(thread, edit->id, qs_position_in(qs_summary(thread, ids.commons))))
                qs_thread_fail(thread, QS_BAD_INPUT,
                               "%s keeps a stale token, though `stale_tokens_are_alike` is set",
                               qs_rule_name(model, (int)effect->rule));
    const unsigned first_number =
        1 + (unsigned)(qs_fingerprint(thread->interner, ids.state) % LARGEST_FIRST_NUMBER);
    const qs_other_names others[] = {{.first_number = first_number},
                                     {.first_number = first_number, .splits_stale_tokens = true},
                                     {.first_number = first_number, .starts_at_zero = true}};
    for (unsigned at = 0, count = mentions_stale_token(thread, ids) ? 2 : 3; at < count; at++) {
        const char *rule = qs_rule_that_knows_names(stepper, ids, &others[at]);
        if (rule)
            qs_thread_fail(thread, QS_BAD_INPUT, "%s %s, though `stale_tokens_are_alike` is set", rule,
                           others[at].splits_stale_tokens
                               ? "tells stale tokens apart"
                               : "depends on the numbers of tokens, or on its serial");
    }
    qs_test_numberings(&((stale_tokens *)system)->numberings, system, stepper, ids);
}

static qs_ref split(void *count, qs_ref ref)
{
    return qs_sort_of(ref) == QS_SORT_TOKEN && qs_index(ref) == 0
               ? qs_token_ref(qs_token_creator(ref), FIRST_UNUSED_NUMBER + (*(size_t *)count)++)
               : ref;
}

/* Every mention of a stale token becomes a token of its own, and each serial says that many more were minted.
 */
static qs_world *real_state(qs_system *system, qs_thread *thread, const qs_vector *state, uint64_t seed)
{
    (void)system;
    const qs_protocol *protocol = thread->layout->model->protocol;
    qs_world *world = qs_world_in(thread, state);
    size_t count = 0;
    QS_IN_FLIGHT(envelope, world) {
        const qs_record shape = qs_message_shape(protocol, envelope->message);
        qs_record_rename(&shape, envelope->message, split, &count);
    }
    for (size_t at = 0; at <= world->commons.actor_count; at++)
        qs_record_rename(qs_record_of(protocol, qs_process_at(world, at)),
                         qs_mutable_process(world, qs_process_at(world, at))->state, split, &count);
    for (size_t at = 0; at <= world->commons.actor_count; at++) {
        const qs_ref process = qs_process_at(world, at);
        qs_int *serial = qs_serial_in(qs_record_of(protocol, process), qs_state_of(world, process));
        if (serial)
            *serial += (qs_int)(count ? FIRST_UNUSED_NUMBER + count : seed % 4);
    }
    return world;
}

static void wrap(qs_thread *thread, const qs_reduction_context *context, qs_system **system)
{
    qs_system *own = qs_wrap_system(thread, system, sizeof(stale_tokens));
    ((stale_tokens *)own)->numberings.changed_rules = context->changed_rules;
    /* The canonical form that symmetry asks for merges stale tokens as well. */
    own->normalise = thread->layout->form.symmetries ? NULL : normalise;
    own->test_situation = test_situation;
    own->real_state = real_state;
    own->how_real_states_differ = "its stale tokens";
}

const qs_reducer qs_stale_tokens_reducer = {QS_REDUCE_DEAD_STATE, applies, choose_form, wrap};
