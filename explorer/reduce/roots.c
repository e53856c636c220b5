/* Only what an actor's roots reach is stored. Its QS_ROOTS field is replaced with its closure: all that it
 * reaches, but for the actor itself. The stored state stands for each set of roots that has this closure, and
 * those are called its forms. It has the steps of them all.
 *
 * The claim is that no property tells the forms apart, and that they have the same housekeeping steps and the
 * same steps that take a message. */
#include "explorer/reduce/reduction.h"
#include "explorer/state/worlds.h"
#include "model/random.h"

enum { MOST_IMPLIED = 10 }; /* A closure with more members that another one reaches is left as it is. */

typedef struct roots {
    qs_system system;
    const qs_field *field;
    qs_cache *closures, *forms, *further_steps, *relinked;
} roots;

static const qs_field *only_roots_field(const qs_protocol *protocol)
{
    const qs_field *found = NULL;
    QS_EACH_FIELD(field, &protocol->actor) {
        if (field->flags & QS_ROOTS && found)
            return NULL;
        found = field->flags & QS_ROOTS ? field : found;
    }
    return found;
}

/* An actor's state with its roots at hand. */
typedef struct opened {
    qs_host host;
    qs_process process;
    qs_set *roots;
} opened;

static opened open_state(const roots *own, qs_thread *thread, qs_id state, qs_id commons)
{
    opened actor = {qs_lone_host(thread, qs_process_in(thread, state)), qs_unpack_process(thread, state)};
    *actor.host.commons = qs_unpack_commons(thread, commons);
    actor.roots = qs_field_in(own->field, actor.process.state);
    return actor;
}

/* What the objects among the roots lead to, in one step or more. */
static qs_set implied_by(opened *actor)
{
    qs_set implied = {0};
    qs_stack pending = {0};
    QS_MEMBERS(root, actor->roots)
        if (qs_is_object(root))
            qs_push_references(&actor->host, &pending, root);
    for (qs_ref next; (next = qs_pop(&pending)) != QS_NONE;)
        if (next != actor->host.self && qs_add(&actor->host, &implied, next) && qs_is_object(next))
            qs_push_references(&actor->host, &pending, next);
    return implied;
}

static qs_id closure_of(const roots *own, qs_thread *thread, qs_id state, qs_id commons)
{
    const qs_id known = qs_recall(own->closures, qs_pair(state, commons), 0);
    if (known != QS_UNKNOWN)
        return known;
    opened actor = open_state(own, thread, state, commons);
    const qs_set implied = implied_by(&actor);
    if (qs_size(&implied) <= MOST_IMPLIED)
        qs_add_all(&actor.host, actor.roots, &implied);
    return qs_remember(own->closures, qs_pair(state, commons), 0,
                       qs_pack_process(thread, actor.host.self, &actor.process));
}

/* A record of the forms other than the closure itself; 0 if there is none. */
static qs_id other_forms(const roots *own, qs_thread *thread, qs_id closure, qs_id commons)
{
    const qs_id known = qs_recall(own->forms, qs_pair(closure, commons), 0);
    if (known != QS_UNKNOWN)
        return known;
    opened whole = open_state(own, thread, closure, commons);
    const qs_set implied = implied_by(&whole);
    const size_t subsets = qs_size(&implied) <= MOST_IMPLIED ? (size_t)1 << qs_size(&implied) : 1;
    qs_id *forms = qs_pool_take(&thread->pool, subsets * sizeof *forms);
    size_t count = 0;
    for (size_t left_out = 1; left_out < subsets; left_out++) {
        opened actor = open_state(own, thread, closure, commons);
        for (size_t at = 0; at < qs_size(&implied); at++)
            if (left_out >> at & 1)
                qs_remove(&actor.host, actor.roots, qs_key_at(&implied, sizeof(qs_ref), at));
        forms[count] = qs_pack_process(thread, actor.host.self, &actor.process);
        count += closure_of(own, thread, forms[count], commons) == closure;
    }
    return qs_remember(own->forms, qs_pair(closure, commons), 0,
                       count ? qs_intern(thread, QS_WORDS, forms, count) : 0);
}

static void normalise(qs_system *system, qs_thread *thread, qs_vector *state)
{
    for (unsigned position = 0; position < thread->layout->actors; position++) {
        qs_id *slot = &state->at[qs_slot_of(thread->layout, position)];
        if (*slot)
            *slot = closure_of((roots *)system, thread, *slot, state->at[QS_COMMONS_SLOT]);
    }
}

/* A record of a form's effect as an edit of the closure. Its first edit sets the actor's state to its
 * closure, even if that stays the same. */
static qs_id closed_effect(const roots *own, qs_thread *thread, const qs_effect *effect, qs_situation_ids ids)
{
    const unsigned slot = qs_slot_of(thread->layout, qs_position_in(qs_summary(thread, ids.state)));
    const qs_id commons = qs_slot_after(effect, QS_COMMONS_SLOT, ids.commons);
    qs_effect *closed =
        qs_pool_take(&thread->pool, sizeof *closed + (effect->edit_count + 1) * sizeof(qs_edit));
    *closed = (qs_effect){effect->rule, effect->witnesses, effect->unshared, effect->shared, 1};
    qs_id after = qs_slot_after(effect, slot, ids.state);
    for (const qs_edit *edit = effect->edits; edit < effect->edits + effect->edit_count; edit++) {
        if (edit->slot != slot)
            closed->edits[closed->edit_count++] = *edit;
        else if (edit->kind == QS_EDIT_RETIRE)
            after = qs_retired(thread, after, edit->id, edit->by);
    }
    closed->edits[0] = (qs_edit){QS_EDIT_SET, slot & 0xffU, 0, closure_of(own, thread, after, commons)};
    return qs_intern(thread, QS_WORDS, (const uint32_t *)closed,
                     sizeof *closed / sizeof(uint32_t) + (size_t)closed->edit_count * QS_EDIT_WORDS);
}

static const qs_effect *effect_in(const qs_thread *thread, qs_id record)
{
    return (const qs_effect *)qs_words(thread->interner, record);
}

/* Adds the ids of the situation's closed effects to a set. With `only_work`, it adds only those that take a
 * message or are housekeeping. */
static void add_closed_effects(const roots *own, qs_stepper *stepper, qs_situation_ids ids, bool only_work,
                               qs_set *records)
{
    qs_thread *thread = stepper->thread;
    qs_effects effects = qs_effects_in(stepper, ids);
    for (const qs_effect *effect; (effect = qs_next_effect(&effects));)
        if (!only_work || ids.envelope || stepper->cache->is_housekeeping[effect->rule])
            qs_add(&(qs_host){.pool = &thread->pool}, records, closed_effect(own, thread, effect, ids));
}

/* A record of the effects that only other forms than the closure have. */
static qs_id find_further_steps(const roots *own, qs_stepper *stepper, qs_situation_ids ids, qs_id forms)
{
    qs_thread *thread = stepper->thread;
    qs_set known = {0}, all = {0};
    add_closed_effects(own, stepper, ids, false, &known);
    for (size_t at = 0; at < qs_length(thread->interner, forms); at++)
        add_closed_effects(
            own, stepper,
            (qs_situation_ids){ids.occasion, qs_words(thread->interner, forms)[at], ids.commons}, false,
            &all);
    qs_id *further = qs_pool_take(&thread->pool, qs_size(&all) * sizeof *further);
    size_t count = 0;
    QS_MEMBERS(record, &all) {
        const qs_effect *effect = effect_in(thread, (qs_id)record);
        if (!qs_has(&known, record) &&
            (effect->witnesses || effect->edit_count > 1 || effect->edits->id != ids.state))
            further[count++] = (qs_id)record;
    }
    return count ? qs_intern(thread, QS_WORDS, further, count) : 0;
}

/* QS_BIT of each object that holds other addresses afterwards. */
static uint32_t relinked_objects(const roots *own, qs_thread *thread, qs_id before, qs_id after)
{
    qs_id record = qs_recall(own->relinked, qs_pair(before, after), 0);
    if (record == QS_UNKNOWN) {
        const qs_commons old = qs_unpack_commons(thread, before), new = qs_unpack_commons(thread, after);
        uint32_t objects = 0;
        QS_EACH(const qs_object, object, &old.objects) {
            const qs_set *now = &QS_GET(const qs_object, &new.objects, object->object)->references;
            if (!qs_subset(now, &object->references) || !qs_subset(&object->references, now))
                objects |= QS_BIT(qs_index(object->object));
        }
        record =
            qs_remember(own->relinked, qs_pair(before, after), 0, qs_intern(thread, QS_WORDS, &objects, 1));
    }
    return *qs_words(thread->interner, record);
}

typedef struct forwarding {
    const roots *reduction;
    qs_thread *thread;
    const qs_vector *state;
    const qs_request *request;
    unsigned rule;
    uint32_t witnesses, relinked;
} forwarding;

/* Once a step has changed an object that an actor reaches, that actor's forms may no longer reach the same.
 * So each form of each such actor gives a successor. */
static void forward_forms(const forwarding *job, const qs_vector *next, unsigned position)
{
    qs_thread *thread = job->thread;
    if (position == thread->layout->actors) {
        qs_vector copy = *next;
        job->request->on_step(job->request->context, &copy, job->rule, job->witnesses);
        return;
    }
    forward_forms(job, next, position + 1);
    const unsigned slot = qs_slot_of(thread->layout, position);
    const qs_id closure = job->state->at[slot], commons = job->state->at[QS_COMMONS_SLOT];
    if (next->at[slot] != closure || !(qs_objects_reached(thread, closure, commons) & job->relinked))
        return;
    const qs_id forms = other_forms(job->reduction, thread, closure, commons);
    qs_vector other = *next;
    for (size_t at = 0; at < qs_length(thread->interner, forms); at++) {
        other.at[slot] = qs_words(thread->interner, forms)[at];
        forward_forms(job, &other, position + 1);
    }
}

static void forward_step(void *context, qs_vector *next, unsigned rule, uint32_t witnesses)
{
    forwarding *job = context;
    const qs_id before = job->state->at[QS_COMMONS_SLOT], after = next->at[QS_COMMONS_SLOT];
    job->relinked = before == after ? 0 : relinked_objects(job->reduction, job->thread, before, after);
    job->rule = rule;
    job->witnesses = witnesses;
    if (job->relinked)
        forward_forms(job, next, 0);
    else
        job->request->on_step(job->request->context, next, rule, witnesses);
}

static void forward_merged_step(void *context, unsigned rule, uint32_t witnesses)
{
    const qs_request *request = ((const forwarding *)context)->request;
    request->on_merged_step(request->context, rule, witnesses);
}

static void forward_quiet_state(void *context, qs_vector *state)
{
    const qs_request *request = ((const forwarding *)context)->request;
    request->on_passed_quiet_state(request->context, state);
}

static void add_further_steps(forwarding *job, qs_stepper *stepper, unsigned position)
{
    const roots *own = job->reduction;
    qs_thread *thread = job->thread;
    const unsigned slot = qs_slot_of(thread->layout, position);
    const qs_id closure = job->state->at[slot], commons = job->state->at[QS_COMMONS_SLOT];
    if (!closure || qs_summary(thread, closure) & (QS_IS_COLLECTED | QS_IS_CRASHED) ||
        (thread->layout->outbox && job->state->at[slot + thread->layout->outbox]))
        return;
    const qs_occasion occasion = qs_occasion_in(thread, job->state, position);
    qs_id further = qs_recall(own->further_steps, qs_pair(closure, commons), occasion);
    if (further == QS_UNKNOWN) {
        const qs_id forms = other_forms(own, thread, closure, commons);
        further = qs_remember(
            own->further_steps, qs_pair(closure, commons), occasion,
            forms ? find_further_steps(own, stepper, (qs_situation_ids){occasion, closure, commons}, forms)
                  : 0);
    }
    for (size_t at = 0; at < qs_length(thread->interner, further); at++) {
        const qs_move_at move = {effect_in(thread, qs_words(thread->interner, further)[at]), position};
        if (qs_is_among(job->request->skipped_rules, move.effect->rule) ||
            qs_is_barred(thread, job->state, &move))
            continue;
        qs_vector next = *job->state;
        qs_make_move(thread, &next, &move);
        forward_step(job, &next, move.effect->rule, move.effect->witnesses);
    }
}

static unsigned successors(qs_system *system, qs_stepper *stepper, const qs_vector *state,
                           const qs_request *request)
{
    forwarding job = {(const roots *)system, stepper->thread, state, request};
    const qs_request forwarded = {request->wanted,
                                  request->skipped_rules,
                                  forward_step,
                                  forward_merged_step,
                                  request->on_passed_quiet_state ? forward_quiet_state : NULL,
                                  &job};
    const unsigned work = qs_successors(system->inner, stepper, state, &forwarded);
    for (unsigned position = 0;
         request->wanted != QS_HOUSEKEEPING_STEPS && position < job.thread->layout->actors; position++)
        add_further_steps(&job, stepper, position);
    return work;
}

static void test_situation(qs_system *system, qs_stepper *stepper, qs_situation_ids ids)
{
    const roots *own = (const roots *)system;
    qs_thread *thread = stepper->thread;
    if (!qs_is_actor(qs_process_in(thread, ids.state)) || ids.occasion > QS_BY_RULE_ON_EMPTY)
        return;
    const qs_id forms = other_forms(own, thread, ids.state, ids.commons), closure = ids.state;
    qs_set expected = {0};
    if (forms)
        add_closed_effects(own, stepper, ids, true, &expected);
    for (size_t at = 0; at < qs_length(thread->interner, forms); at++) {
        qs_set found = {0};
        ids.state = qs_words(thread->interner, forms)[at];
        add_closed_effects(own, stepper, ids, true, &found);
        if (!qs_subset(&found, &expected) || !qs_subset(&expected, &found))
            qs_thread_fail(thread, QS_BAD_INPUT,
                           "a rule that is housekeeping or takes a message tells apart two sets of `%s` that "
                           "reach the same",
                           own->field->name);
        if (closure_of(own, thread, qs_retired(thread, ids.state, ids.commons, 0), ids.commons) !=
            closure_of(own, thread, qs_retired(thread, closure, ids.commons, 0), ids.commons))
            qs_thread_fail(thread, QS_BAD_INPUT, "`retire` tells apart two sets of `%s` that reach the same",
                           own->field->name);
    }
}

static qs_world *real_state(qs_system *system, qs_thread *thread, const qs_vector *state, uint64_t seed)
{
    qs_vector real = *state;
    for (unsigned position = 0; position < thread->layout->actors; position++) {
        qs_id *slot = &real.at[qs_slot_of(thread->layout, position)];
        const qs_id forms =
            *slot ? other_forms((const roots *)system, thread, *slot, state->at[QS_COMMONS_SLOT]) : 0;
        if (forms)
            *slot =
                qs_words(thread->interner, forms)[qs_random_below(&seed, qs_length(thread->interner, forms))];
    }
    return qs_same_vector(thread->layout, state, &real) ? NULL : qs_world_in(thread, &real);
}

static void wrap(qs_thread *thread, const qs_reduction_context *context, qs_system **system)
{
    (void)context;
    roots *own = qs_wrap_system(thread, system, sizeof *own);
    own->system.successors = successors;
    own->system.normalise = normalise;
    own->system.test_situation = test_situation;
    own->system.real_state = real_state;
    own->system.how_real_states_differ = "roots that reach the same";
    own->field = only_roots_field(thread->layout->model->protocol);
    qs_cache **const caches[] = {&own->closures, &own->forms, &own->further_steps, &own->relinked};
    for (size_t at = 0; at < sizeof caches / sizeof *caches; at++)
        *caches[at] = qs_new_cache(thread);
}

/* Without objects, roots are their own closure. A history is recorded on whole worlds, and `settles` needs
 * each cycle of stored states to be a real one. */
static bool applies(const qs_model *model, bool uses_views)
{
    (void)uses_views;
    const qs_reducible *declared = model->spec->reducible;
    const int objects = qs_model_bound(model, "objects");
    return qs_declared_symmetries(model) & QS_IN_ROOTS && only_roots_field(model->protocol) &&
           (objects < 0 || model->bounds[objects]) && !declared->forget && !qs_shared_ref(model->protocol) &&
           !qs_model_has_history(model) && !model->settles;
}

const qs_reducer qs_roots_reducer = {QS_CLAIM_ROOTS, applies, NULL, wrap,
                                     .reported_as = QS_REDUCE_DEAD_STATE};
