/* Partial-order reduction. A step of the service is silent if it takes a message, changes only the service's
 * own state, and no view shows it. Nobody can tell when such a step was taken, so it is put off until just
 * before the service's next other step, and the states between are never stored.
 *
 * The claim is that the `deferrable_rules` read no object, and do not ask whether the queue looks empty.
 * Whether a step is silent is not claimed, but found from its effect.
 *
 * A cut says how many messages the service has silently taken from each of its queues. Cuts are numbered in
 * mixed radix, so every silent step leads to a higher number. */
#include "explorer/reduce/reduction.h"
#include "explorer/state/worlds.h"
#include "model/random.h"

#include <string.h>

enum { MOST_CUTS = 4096 };

typedef struct partial_order {
    qs_system system;
    const qs_views *views;
    qs_cache *silent_steps;
    uint64_t service_rules;
} partial_order;

typedef struct service_queue {
    const qs_id *envelopes;
    unsigned slot, length;
    unsigned weight; /* what taking one more of its messages adds to the number of a cut */
    unsigned taken;  /* at the current cut */
} service_queue;

typedef struct lattice {
    const partial_order *reduction;
    qs_stepper *stepper;
    const qs_vector *vector;
    const qs_request *request;
    bool actors_rest; /* no actor has housekeeping to do */
    qs_id commons;
    unsigned own_slot, queue_count, cut_count, cut;
    service_queue queues[QS_MAX_PROCESSES];
    qs_id states[MOST_CUTS];      /* the service's at each cut, or 0 if silent steps do not reach it */
    uint16_t arrivals[MOST_CUTS]; /* QS_BIT of each queue from which a silent step leads there */
} lattice;

static inline qs_effects effects_at(const lattice *cuts, qs_occasion occasion, qs_id state, qs_id envelope)
{
    return qs_effects_in(cuts->stepper, (qs_situation_ids){occasion, state, cuts->commons, envelope});
}

static bool sets_own_state(const lattice *cuts, const qs_edit *edit)
{
    return edit->slot == cuts->own_slot;
}

static bool is_silent(const lattice *cuts, const qs_effect *effect, qs_id state, qs_id envelope)
{
    qs_thread *thread = cuts->stepper->thread;
    const qs_views *views = cuts->reduction->views;
    if (!qs_is_among(cuts->reduction->system.merged_rules, effect->rule) ||
        !cuts->stepper->cache->is_housekeeping[effect->rule] ||
        thread->layout->model->protocol->rules[effect->rule].spends || effect->edit_count > 1 ||
        (effect->edit_count && !sets_own_state(cuts, effect->edits)))
        return false;
    const qs_id after = qs_slot_after(effect, cuts->own_slot, state);
    for (unsigned left = views->used; left; left &= left - 1) {
        const unsigned view = (unsigned)__builtin_ctz(left);
        if (!qs_is_hidden(views, thread, envelope, view) ||
            qs_as_shown(views, thread, after, view) != qs_as_shown(views, thread, state, view))
            return false;
    }
    return true;
}

static qs_id find_silent_step(const lattice *cuts, qs_id state, qs_id envelope)
{
    qs_effects effects = effects_at(cuts, QS_BY_RULE, state, envelope);
    const unsigned reads = qs_reads_of(effects);
    const qs_effect *effect = qs_next_effect(&effects);
    if (!effect || reads || qs_next_effect(&effects) || !is_silent(cuts, effect, state, envelope))
        return 0;
    cuts->request->on_merged_step(cuts->request->context, effect->rule, effect->witnesses);
    return qs_slot_after(effect, cuts->own_slot, state);
}

/* The service's state after it takes the message, if that is its one way to do so, and is silent. Otherwise
 * 0. */
static inline qs_id after_silent_step(const lattice *cuts, qs_id state, qs_id envelope)
{
    qs_cache *cache = cuts->reduction->silent_steps;
    const qs_id known = qs_recall(cache, qs_pair(state, envelope), cuts->commons);
    return known != QS_UNKNOWN ? known
                               : qs_remember(cache, qs_pair(state, envelope), cuts->commons,
                                             find_silent_step(cuts, state, envelope));
}

static void state_at_cut(const lattice *cuts, qs_vector *vector)
{
    *vector = *cuts->vector;
    vector->at[cuts->own_slot] = cuts->states[cuts->cut];
    for (const service_queue *queue = cuts->queues; queue < cuts->queues + cuts->queue_count; queue++)
        for (unsigned taken = 0; taken < queue->taken; taken++)
            vector->at[queue->slot] = qs_queue_without(cuts->stepper->thread, vector->at[queue->slot], 0);
}

/* Whether two effects do the same to everything but the service's own state. */
static bool look_alike_outside(const lattice *cuts, const qs_effect *left, const qs_effect *right)
{
    if (left->rule != right->rule || qs_is_conditional(right))
        return false;
    const qs_edit *a = left->edits, *a_end = a + left->edit_count, *b = right->edits,
                  *b_end = b + right->edit_count;
    for (;; a++, b++) {
        a += a < a_end && sets_own_state(cuts, a);
        b += b < b_end && sets_own_state(cuts, b);
        if (a == a_end || b == b_end)
            return a == a_end && b == b_end;
        if (memcmp(a, b, sizeof *a) != 0)
            return false;
    }
}

/* Whether the step could as well come before one of the silent steps that led here. */
static bool could_come_sooner(const lattice *cuts, const qs_effect *effect, const service_queue *source)
{
    const qs_id envelope = source ? source->envelopes[source->taken] : 0;
    const qs_id result = qs_slot_after(effect, cuts->own_slot, cuts->states[cuts->cut]);
    for (unsigned left = cuts->arrivals[cuts->cut]; left; left &= left - 1) {
        const service_queue *last = &cuts->queues[__builtin_ctz(left)];
        if (last == source)
            continue;
        const qs_id earlier = cuts->states[cuts->cut - last->weight];
        qs_effects others = effects_at(cuts, QS_BY_RULE, earlier, envelope);
        for (const qs_effect *other; (other = qs_next_effect(&others));)
            if (look_alike_outside(cuts, effect, other) &&
                after_silent_step(cuts, qs_slot_after(other, cuts->own_slot, earlier),
                                  last->envelopes[last->taken - 1]) == result)
                return true;
    }
    return false;
}

/* It errs towards false, which only makes one more state be judged as if it were quiet. */
static bool is_work(const lattice *cuts, const qs_effect *effect, qs_id envelope)
{
    const bool may_change_nothing =
        envelope ? effect->edit_count == 1 && effect->edits->id == envelope : effect->edit_count == 0;
    return cuts->stepper->cache->is_housekeeping[effect->rule] && !may_change_nothing;
}

/* Visits the steps at the current cut that take the head of `source`, or no message. True if one is work. */
static inline bool visit_steps(const lattice *cuts, const service_queue *source)
{
    qs_thread *thread = cuts->stepper->thread;
    const qs_id envelope = source ? source->envelopes[source->taken] : 0;
    qs_effects effects = effects_at(cuts, cuts->cut + 1 == cuts->cut_count ? QS_BY_RULE_ON_EMPTY : QS_BY_RULE,
                                    cuts->states[cuts->cut], envelope);
    bool has_work = false;
    for (const qs_effect *effect; (effect = qs_next_effect(&effects));) {
        if (!qs_is_conditional(effect) && could_come_sooner(cuts, effect, source)) {
            has_work |= is_work(cuts, effect, envelope);
            continue;
        }
        qs_vector next;
        state_at_cut(cuts, &next);
        const qs_move_at move = {effect, thread->layout->actors, source ? source->slot : 0, 0};
        if (qs_is_barred(thread, &next, &move))
            continue;
        has_work |= is_work(cuts, effect, envelope);
        qs_make_move(thread, &next, &move);
        cuts->request->on_step(cuts->request->context, &next, effect->rule, effect->witnesses);
    }
    return has_work;
}

static void visit_cut(lattice *cuts)
{
    bool has_work = visit_steps(cuts, NULL);
    for (unsigned at = 0; at < cuts->queue_count; at++) {
        const service_queue *queue = &cuts->queues[at];
        if (queue->taken == queue->length)
            continue;
        const qs_id next = after_silent_step(cuts, cuts->states[cuts->cut], queue->envelopes[queue->taken]);
        qs_id *known = &cuts->states[cuts->cut + queue->weight];
        /* Where two orders of silent steps disagree, the second is a step like any other. */
        if (next && (!*known || *known == next)) {
            *known = next;
            cuts->arrivals[cuts->cut + queue->weight] |= (uint16_t)QS_BIT(at);
            has_work = true;
        } else {
            has_work |= visit_steps(cuts, queue);
        }
    }
    if (has_work || cuts->cut == 0 || !cuts->actors_rest || !cuts->request->on_passed_quiet_state)
        return;
    qs_vector quiet;
    state_at_cut(cuts, &quiet);
    cuts->request->on_passed_quiet_state(cuts->request->context, &quiet);
}

/* False if that makes too many cuts. */
static bool add_queue(lattice *cuts, unsigned slot)
{
    const qs_interner *interner = cuts->stepper->thread->interner;
    const size_t length = qs_length(interner, cuts->vector->at[slot]);
    if ((length + 1) * cuts->cut_count > MOST_CUTS)
        return false;
    if (length)
        cuts->queues[cuts->queue_count++] = (service_queue){qs_words(interner, cuts->vector->at[slot]), slot,
                                                            (unsigned)length, cuts->cut_count, 0};
    cuts->cut_count *= (unsigned)length + 1;
    return true;
}

/* False if steps cannot be put off in this state. */
static bool list_queues(lattice *cuts)
{
    const qs_layout *layout = cuts->stepper->thread->layout;
    cuts->own_slot = qs_slot_of(layout, layout->actors);
    cuts->queue_count = 0;
    cuts->cut_count = 1;
    if ((layout->outbox && cuts->vector->at[cuts->own_slot + layout->outbox]) ||
        !add_queue(cuts, cuts->own_slot + QS_INBOX))
        return false;
    for (unsigned sender = 0; layout->channel && sender < layout->actors; sender++)
        if (!add_queue(cuts, qs_slot_of(layout, sender) + layout->channel))
            return false;
    return true;
}

static void visit_cuts(lattice *cuts)
{
    memset(cuts->states, 0, cuts->cut_count * sizeof *cuts->states);
    memset(cuts->arrivals, 0, cuts->cut_count * sizeof *cuts->arrivals);
    cuts->states[0] = cuts->vector->at[cuts->own_slot];
    for (cuts->cut = 0; cuts->cut < cuts->cut_count; cuts->cut++) {
        if (cuts->states[cuts->cut])
            visit_cut(cuts);
        for (service_queue *queue = cuts->queues;
             queue < cuts->queues + cuts->queue_count && ++queue->taken > queue->length; queue++)
            queue->taken = 0;
    }
}

static uint64_t rules_of_service(const qs_model *model)
{
    uint64_t rules = 0;
    for (int rule = 0; rule < model->rule_count; rule++)
        rules |= model->protocol->rules[rule].flags & QS_BY_SERVICE ? QS_RULE_BIT(rule) : 0;
    return rules;
}

static unsigned successors(qs_system *system, qs_stepper *stepper, const qs_vector *state,
                           const qs_request *request)
{
    lattice cuts; /* It is too large to zero. */
    cuts.reduction = (const partial_order *)system;
    cuts.stepper = stepper;
    cuts.vector = state;
    cuts.request = request;
    cuts.commons = state->at[QS_COMMONS_SLOT];
    if (request->wanted != QS_ENOUGH_STEPS || !list_queues(&cuts))
        return qs_successors(system->inner, stepper, state, request);
    qs_request of_others = *request;
    of_others.skipped_rules |= cuts.reduction->service_rules;
    const unsigned work = qs_successors(system->inner, stepper, state, &of_others);
    cuts.actors_rest = !(work & QS_ACTORS_HAVE_WORK);
    visit_cuts(&cuts);
    return work;
}

static void test_situation(qs_system *system, qs_stepper *stepper, qs_situation_ids ids)
{
    if (!ids.envelope)
        return;
    qs_effects effects = qs_effects_in(stepper, ids);
    const unsigned reads = qs_reads_of(effects);
    const qs_effect *effect = qs_next_effect(&effects);
    if (reads && effect && !qs_next_effect(&effects) && qs_is_among(system->merged_rules, effect->rule))
        qs_thread_fail(stepper->thread, QS_BAD_INPUT, "%s is among the `deferrable_rules`, but %s",
                       qs_rule_name(stepper->thread->layout->model, (int)effect->rule),
                       reads & QS_READS_OBJECTS ? "reads an object" : "asks whether its queue looks empty");
}

/* The view says which steps are silent, so the states that they pass are where a false view would show. Half
 * the walks go as far as silent steps do. */
static qs_world *real_state(qs_system *system, qs_thread *thread, const qs_vector *state, uint64_t seed)
{
    const qs_layout *layout = thread->layout;
    const unsigned own_slot = qs_slot_of(layout, layout->actors),
                   queues = layout->channel ? layout->actors + 1 : 1;
    const bool goes_to_the_end = qs_random_below(&seed, 2);
    qs_vector passed = *state;
    for (bool has_stepped = true; has_stepped;
         has_stepped = has_stepped && (goes_to_the_end || qs_random_below(&seed, 3))) {
        has_stepped = false;
        for (size_t tried = 0, first = qs_random_below(&seed, queues); tried < queues && !has_stepped;
             tried++) {
            const unsigned number = (unsigned)((first + tried) % queues);
            qs_id *queue =
                &passed.at[number ? qs_slot_of(layout, number - 1) + layout->channel : own_slot + QS_INBOX];
            const qs_id next =
                *queue ? qs_recall(((partial_order *)system)->silent_steps,
                                   qs_pair(passed.at[own_slot], *qs_words(thread->interner, *queue)),
                                   state->at[QS_COMMONS_SLOT])
                       : 0;
            has_stepped = next && next != QS_UNKNOWN;
            if (has_stepped) {
                passed.at[own_slot] = next;
                *queue = qs_queue_without(thread, *queue, 0);
            }
        }
    }
    return qs_same_vector(layout, state, &passed) || (layout->outbox && state->at[own_slot + layout->outbox])
               ? NULL
               : qs_world_in(thread, &passed);
}

static void wrap(qs_thread *thread, const qs_reduction_context *context, qs_system **system)
{
    const qs_model *model = thread->layout->model;
    partial_order *own = qs_wrap_system(thread, system, sizeof *own);
    own->system.successors = successors;
    /* A step that reads more is never taken for silent, so the test only tells an author of a slip. */
    own->system.test_situation = context->is_assumed ? NULL : test_situation;
    own->system.merged_rules = model->spec->reducible->deferrable_rules;
    own->system.real_state = real_state;
    own->system.real_states_step_otherwise = true;
    own->system.how_real_states_differ = "steps that its views call silent";
    own->views = context->views;
    own->silent_steps = qs_new_cache(thread);
    own->service_rules = rules_of_service(model);
    for (int rule = 0; rule < model->rule_count; rule++)
        if (own->system.merged_rules & QS_RULE_BIT(rule) &&
            !(own->service_rules & QS_RULE_BIT(rule) && model->protocol->rules[rule].flags & QS_TAKES))
            qs_thread_fail(
                thread, QS_BAD_INPUT,
                "%s is among the `deferrable_rules`, but is no rule by which the service takes a message",
                qs_rule_name(model, rule));
}

/* A step can be silent only to properties that have views, and only if it changes nobody's reach of objects.
 */
static bool applies(const qs_model *model, bool uses_views)
{
    const qs_protocol *protocol = model->protocol;
    const uint64_t deferrable = model->spec->reducible->deferrable_rules;
    if (!deferrable || !qs_has_plain_service_mailbox(model) || model->settles ||
        qs_has_roots(protocol->service.fields))
        return false;
    for (uint32_t left = model->properties; left; left &= left - 1) {
        const qs_property *property = &model->spec->properties[__builtin_ctz(left)];
        if (!property->only_when_quiet && (!uses_views || !property->views || property->is_screened))
            return false;
    }
    for (int rule = 0; rule < model->rule_count; rule++)
        if (deferrable & QS_RULE_BIT(rule) && protocol->rules[rule].flags & QS_TAKES &&
            qs_has_roots(protocol->messages[protocol->rules[rule].message].fields))
            return false;
    return true;
}

const qs_reducer qs_partial_order_reducer = {QS_REDUCE_PARTIAL_ORDER, applies, NULL, wrap};
