/* Half of the dead-state reduction: `forget` erases what cannot matter in an actor's state, and the
 * `dead_rules`, which change only that, are not tried.
 *
 * The claim is that an actor loses no step by forgetting, and that no property reads what is forgotten. To
 * test it, the unerased states behind each erased one are kept. Each is tried in every situation in which the
 * erased one is met. Its steps lead to more unerased states, so in the end all that a real run can reach are
 * tried. */
#include "explorer/reduce/reduction.h"
#include "explorer/state/mapping.h"
#include "explorer/state/worlds.h"
#include "model/calls.h"
#include "model/random.h"

#include <pthread.h>
#include <string.h>

enum {
    MOST_UNERASED = 256, /* behind one erased state; a dead counter would have no end of them */
    ALL_UNTIL = 1000000, /* trials in a search; they take a few seconds */
    MOST_RENAMINGS = 120,
};

/* An erased state's group note is one more than the index of its group. An unerased state has no group, and
 * its note becomes this once its renamings have been added. */
#define HAS_RENAMINGS UINT32_MAX

/* All that is known of one erased state. */
typedef struct group {
    qs_buffer unerased;   /* of qs_id */
    qs_buffer situations; /* of qs_situation_ids */
} group;

/* An unerased state, to be tried in a situation of its erased form. */
typedef struct trial {
    qs_id unerased;
    qs_situation_ids ids;
} trial;

typedef struct dead_state {
    qs_system system;
    unsigned erased_note, group_note;
    size_t most_trials;

    pthread_mutex_t lock; /* over the rest */
    qs_buffer groups, pending;
    size_t trials;
} dead_state;

static bool append(qs_buffer *buffer, const void *item, size_t size)
{
    if (!qs_buffer_reserve(buffer, (buffer->count + 1) * size))
        return false;
    memcpy((char *)buffer->items + buffer->count++ * size, item, size);
    return true;
}

/* The lock is held. It is NULL if memory ran out. */
static group *group_of(dead_state *own, const qs_thread *thread, qs_id erased)
{
    _Atomic uint32_t *note = qs_note(thread->interner, erased, own->group_note);
    if ((!atomic_load(note) || atomic_load(note) == HAS_RENAMINGS) &&
        append(&own->groups, &(group){0}, sizeof(group)))
        atomic_store(note, (uint32_t)own->groups.count);
    return atomic_load(note) - 1 < own->groups.count ? &QS_ITEM(&own->groups, group, atomic_load(note) - 1)
                                                     : NULL;
}

static bool add_trial(dead_state *own, trial added)
{
    if (own->trials++ < own->most_trials)
        return append(&own->pending, &added, sizeof added);
    atomic_store(&own->system.is_tested_in_part, true);
    return true;
}

/* Adds an unerased state to the erased one's group, or else a situation, with the trials that this calls for.
 */
static void add_to_group(dead_state *own, qs_thread *thread, qs_id erased, qs_id unerased,
                         const qs_situation_ids *ids)
{
    pthread_mutex_lock(&own->lock);
    group *known = group_of(own, thread, erased);
    bool has_memory = known != NULL;
    if (known && ids) {
        has_memory = append(&known->situations, ids, sizeof *ids) &&
                     append(&own->pending, &(trial){erased, *ids}, sizeof(trial));
        for (size_t at = 0; has_memory && at < known->unerased.count; at++)
            has_memory = add_trial(own, (trial){QS_ITEM(&known->unerased, qs_id, at), *ids});
    } else if (known && known->unerased.count < MOST_UNERASED) {
        has_memory = append(&known->unerased, &unerased, sizeof unerased);
        for (size_t at = 0; has_memory && at < known->situations.count; at++)
            has_memory = add_trial(own, (trial){unerased, QS_ITEM(&known->situations, qs_situation_ids, at)});
    } else {
        atomic_store(&own->system.is_tested_in_part, true);
    }
    pthread_mutex_unlock(&own->lock);
    if (!has_memory)
        qs_out_of_memory(&thread->pool);
}

static qs_id erase(dead_state *own, qs_thread *thread, qs_id state)
{
    const qs_spec *spec = thread->layout->model->spec;
    qs_host host = qs_lone_host(thread, qs_process_in(thread, state));
    const qs_process process = qs_unpack_process(thread, state);
    QS_CALL(&host, "the `forget` of", spec->protocol->name, spec->reducible->forget(&host, process.state));
    const qs_id erased = qs_pack_process(thread, host.self, &process);
    if (!atomic_exchange(qs_note(thread->interner, state, own->erased_note), erased) && erased != state)
        add_to_group(own, thread, erased, state, NULL);
    return erased;
}

static inline qs_id erased_form(dead_state *own, qs_thread *thread, qs_id state)
{
    const qs_id known =
        atomic_load_explicit(qs_note(thread->interner, state, own->erased_note), memory_order_acquire);
    return known ? known : erase(own, thread, state);
}

static void normalise(qs_system *system, qs_thread *thread, qs_vector *state)
{
    for (unsigned position = 0; position < thread->layout->actors; position++) {
        qs_id *slot = &state->at[qs_slot_of(thread->layout, position)];
        if (*slot)
            *slot = erased_form((dead_state *)system, thread, *slot);
    }
}

static unsigned successors(qs_system *system, qs_stepper *stepper, const qs_vector *state,
                           const qs_request *request)
{
    qs_request live = *request;
    live.skipped_rules |= system->untried_rules;
    return qs_successors(system->inner, stepper, state, &live);
}

static qs_set mentions_of(qs_thread *thread, qs_id state)
{
    qs_set mentioned = {0};
    qs_add_mentions(&(qs_host){.pool = &thread->pool}, &thread->layout->model->protocol->actor,
                    qs_unpack_process(thread, state).state, &mentioned);
    return mentioned;
}

/* The search meets only canonical situations, so an unerased state is wanted under each of its names. */
static void add_renamings(dead_state *own, qs_thread *thread, qs_id state, qs_id commons)
{
    const qs_layout *layout = thread->layout;
    const qs_commons shared = qs_unpack_commons(thread, commons);
    const size_t actors = layout->form.symmetries & QS_IN_ACTORS ? layout->actors : 0,
                 objects = layout->form.symmetries & QS_IN_OBJECTS ? qs_size(&shared.objects) : 0;
    const uint64_t count = qs_permutation_count(actors) * qs_permutation_count(objects);
    bool is_partial = count > MOST_RENAMINGS;
    const qs_set mentioned = mentions_of(thread, state);
    QS_MEMBERS(ref, &mentioned)
        is_partial |= qs_sort_of(ref) == QS_SORT_TOKEN && qs_renames_tokens(layout);
    if (is_partial)
        atomic_store(&own->system.is_tested_in_part, true);
    for (uint64_t at = 1; at < count && at < MOST_RENAMINGS; at++) {
        uint64_t index = count > MOST_RENAMINGS ? qs_mix(at) : at;
        qs_mapping mapping = {0};
        qs_map_permutation(thread, &mapping, qs_actor_ref(0), actors, &index);
        qs_map_permutation(thread, &mapping, qs_object_ref(0), objects, &index);
        const qs_process process = qs_unpack_process(thread, state);
        qs_record_rename(&layout->model->protocol->actor, process.state, qs_mapped, &mapping);
        erased_form(own, thread,
                    qs_pack_process(thread, qs_mapped(&mapping, qs_process_in(thread, state)), &process));
    }
}

/* The effect as the reduced search would have it: its states are erased, and it starts from the erased one.
 */
static const qs_effect *erased_effect(dead_state *own, qs_thread *thread, const qs_effect *effect,
                                      trial tried)
{
    const qs_layout *layout = thread->layout;
    const unsigned own_slot = qs_slot_of(layout, qs_position_in(qs_summary(thread, tried.unerased)));
    qs_effect *erased = qs_pool_take(&thread->pool, sizeof *erased + effect->edit_count * sizeof(qs_edit));
    *erased = (qs_effect){effect->rule, 0, effect->unshared, effect->shared, 0};
    for (const qs_edit *edit = effect->edits; edit < effect->edits + effect->edit_count; edit++) {
        qs_edit *kept = &erased->edits[erased->edit_count++];
        *kept = *edit;
        if (edit->kind != QS_EDIT_SET || edit->slot == QS_COMMONS_SLOT || edit->slot == layout->shared)
            continue;
        kept->id = erased_form(own, thread, edit->id);
        if (kept->id != edit->id &&
            atomic_compare_exchange_strong(qs_note(thread->interner, edit->id, own->group_note),
                                           &(uint32_t){0}, HAS_RENAMINGS))
            add_renamings(own, thread, edit->id, qs_slot_after(effect, QS_COMMONS_SLOT, tried.ids.commons));
        erased->edit_count -= edit->slot == own_slot && kept->id == tried.ids.state;
    }
    return erased;
}

static bool has_like(dead_state *own, qs_thread *thread, qs_effects effects, trial tried,
                     const qs_effect *wanted)
{
    for (const qs_effect *effect; (effect = qs_next_effect(&effects));)
        if (effect->rule == wanted->rule && qs_same_effect(erased_effect(own, thread, effect, tried), wanted))
            return true;
    return false;
}

/* A state that a later actor or object figures in cannot be in a situation from before that was created. */
static bool is_possible(qs_thread *thread, qs_id state, const qs_commons *commons)
{
    const qs_set mentioned = mentions_of(thread, state);
    QS_MEMBERS(ref, &mentioned)
        if ((qs_is_actor(ref) && qs_index(ref) >= commons->actor_count) ||
            (qs_is_object(ref) && qs_index(ref) >= qs_size(&commons->objects)))
            return false;
    return true;
}

static void compare_steps(dead_state *own, qs_stepper *stepper, trial tried, qs_effects real)
{
    qs_thread *thread = stepper->thread;
    const qs_model *model = thread->layout->model;
    const trial stored = {tried.ids.state, tried.ids};
    const qs_effects reduced = qs_effects_in(stepper, tried.ids);
    if (qs_reads_of(real) & QS_READS_SHARED & ~qs_reads_of(reduced))
        qs_thread_fail(thread, QS_BAD_INPUT,
                       "whether a rule asks for the shared state depends on what `forget` erases");
    qs_effects left = real;
    for (const qs_effect *effect; (effect = qs_next_effect(&left));) {
        const qs_effect *erased = erased_effect(own, thread, effect, tried);
        const char *rule = qs_rule_name(model, (int)effect->rule);
        const bool is_invisible = erased->edit_count == 0 && !tried.ids.envelope;
        const bool only_resends = erased->edit_count == 1 && erased->edits->id == tried.ids.envelope;
        if ((is_invisible || only_resends) && effect->edit_count > erased->edit_count &&
            stepper->cache->is_housekeeping[effect->rule])
            qs_thread_fail(thread, QS_BAD_INPUT, "%s is housekeeping, and changes only what `forget` erases",
                           rule);
        if (!is_invisible && qs_is_among(own->system.untried_rules, effect->rule))
            qs_thread_fail(thread, QS_BAD_INPUT,
                           "%s is among the `dead_rules`, but changes more than `forget` erases", rule);
        if (!is_invisible && !has_like(own, thread, reduced, stored, erased))
            qs_thread_fail(thread, QS_BAD_INPUT,
                           "%s reads what `forget` erases, and has a step that is lost with it", rule);
    }
    /* Otherwise a state that is really quiet would not be judged as such. */
    left = reduced;
    for (const qs_effect *effect; (effect = qs_next_effect(&left));)
        if (stepper->cache->is_housekeeping[effect->rule] &&
            !has_like(own, thread, real, tried, erased_effect(own, thread, effect, stored)))
            qs_thread_fail(thread, QS_BAD_INPUT, "%s is housekeeping, and reads what `forget` erases",
                           qs_rule_name(model, (int)effect->rule));
}

static void run_trial(dead_state *own, qs_stepper *stepper, trial tried)
{
    qs_thread *thread = stepper->thread;
    qs_situation_ids ids = tried.ids;
    ids.state = tried.unerased;
    const qs_situation real = qs_unpack_situation(thread, ids),
                       stored = qs_unpack_situation(thread, tried.ids);
    if (erased_form(own, thread, tried.ids.state) != tried.ids.state)
        qs_thread_fail(thread, QS_BAD_INPUT,
                       "`forget` does not erase the same from a state each time, or under each name");
    if (ids.state != tried.ids.state && !is_possible(thread, ids.state, &real.commons))
        return;
    if (thread->layout->has_roots && qs_objects_reached(thread, ids.state, ids.commons) !=
                                         qs_objects_reached(thread, tried.ids.state, ids.commons))
        qs_thread_fail(thread, QS_BAD_INPUT, "`forget` erases a QS_ROOTS field, which qs_unshared reads");
    compare_steps(own, stepper, tried, qs_find_effects(thread, ids, &real, false));
    if (ids.envelope || ids.state == tried.ids.state)
        return;
    const qs_process retired[] = {qs_if_retired(thread, &real), qs_if_retired(thread, &stored)};
    if (erased_form(own, thread, qs_pack_process(thread, real.self, &retired[0])) !=
        erased_form(own, thread, qs_pack_process(thread, real.self, &retired[1])))
        qs_thread_fail(thread, QS_BAD_INPUT, "`retire` reads what `forget` erases");
}

static bool take_trial(dead_state *own, trial *next)
{
    pthread_mutex_lock(&own->lock);
    const bool has_one = own->pending.count > 0;
    if (has_one)
        *next = QS_ITEM(&own->pending, trial, --own->pending.count);
    pthread_mutex_unlock(&own->lock);
    return has_one;
}

static void test_situation(qs_system *system, qs_stepper *stepper, qs_situation_ids ids)
{
    dead_state *own = (dead_state *)system;
    if (qs_is_actor(qs_process_in(stepper->thread, ids.state)))
        add_to_group(own, stepper->thread, ids.state, 0, &ids);
    for (trial next; take_trial(own, &next); qs_pool_reset(&stepper->thread->pool))
        run_trial(own, stepper, next);
}

static qs_world *real_state(qs_system *system, qs_thread *thread, const qs_vector *state, uint64_t seed)
{
    dead_state *own = (dead_state *)system;
    const qs_commons commons = qs_unpack_commons(thread, state->at[QS_COMMONS_SLOT]);
    qs_vector real = *state;
    for (unsigned position = 0; position < commons.actor_count; position++) {
        qs_id *slot = &real.at[qs_slot_of(thread->layout, position)], picked = *slot;
        pthread_mutex_lock(&own->lock);
        const group *known = group_of(own, thread, *slot);
        const size_t count = known ? known->unerased.count : 0, at = qs_random_below(&seed, 2 * count + 1);
        /* The erased state is picked least often, since it has been judged already. */
        if (at < 2 * count)
            picked = QS_ITEM(&known->unerased, qs_id, at / 2);
        pthread_mutex_unlock(&own->lock);
        *slot = is_possible(thread, picked, &commons) ? picked : *slot;
    }
    return qs_same_vector(thread->layout, state, &real) ? NULL : qs_world_in(thread, &real);
}

static void release(qs_system *system)
{
    dead_state *own = (dead_state *)system;
    for (size_t at = 0; at < own->groups.count; at++) {
        qs_buffer_free(&QS_ITEM(&own->groups, group, at).unerased);
        qs_buffer_free(&QS_ITEM(&own->groups, group, at).situations);
    }
    qs_buffer_free(&own->groups);
    qs_buffer_free(&own->pending);
    pthread_mutex_destroy(&own->lock);
}

static void wrap(qs_thread *thread, const qs_reduction_context *context, qs_system **system)
{
    const qs_model *model = thread->layout->model;
    dead_state *own = qs_wrap_system(thread, system, sizeof *own);
    pthread_mutex_init(&own->lock, NULL);
    own->system.release = release;
    own->system.successors = successors;
    own->system.normalise = normalise;
    own->system.untried_rules = model->spec->reducible->dead_rules;
    own->system.test_situation = test_situation;
    own->system.real_state = real_state;
    own->system.how_real_states_differ = "what `forget` erases";
    atomic_init(&own->system.is_tested_in_part, !context->sees_every_situation);
    own->erased_note = qs_reserve_note(thread->space);
    own->group_note = qs_reserve_note(thread->space);
    own->most_trials = context->steps->rigour == QS_EXHAUSTIVE || context->is_assumed ? SIZE_MAX : ALL_UNTIL;
    for (int rule = 0; rule < model->rule_count; rule++)
        if (own->system.untried_rules & QS_RULE_BIT(rule) &&
            model->protocol->rules[rule].flags & ~(unsigned)(QS_TRANSACTS | QS_FOR_ACTORS))
            qs_thread_fail(
                thread, QS_BAD_INPUT,
                "%s is among the `dead_rules`, but is housekeeping, takes a message or is the service's",
                qs_rule_name(model, rule));
}

static bool applies(const qs_model *model, bool uses_views)
{
    (void)uses_views;
    return model->spec->reducible->forget != NULL;
}

const qs_reducer qs_dead_state_reducer = {QS_REDUCE_DEAD_STATE, applies, NULL, wrap};
