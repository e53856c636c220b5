/* A cut says how many messages the service has taken from each of its queues. Cuts are numbered in mixed
 * radix, so every step leads to a higher number. */
#include "explorer/defer.h"

#include <string.h>

enum { MOST_CUTS = 4096 };

typedef struct lane {
    const qs_id *envelopes;
    unsigned slot, length, weight;
    unsigned taken; /* at the current cut */
} lane;

typedef struct lattice {
    qs_worker *worker;
    const qs_vector *vector;
    const qs_deferred *visitor;
    qs_id commons;
    unsigned own_slot, lane_count, cut_count, cut;
    lane lanes[QS_MAX_PROCESSES];
    qs_id states[MOST_CUTS];      /* the service's at each cut, or 0 if silent steps do not reach it */
    uint16_t arrivals[MOST_CUTS]; /* QS_BIT of each lane by which a silent step does */
} lattice;

/* The service's state after it takes the message, if that is its one way to do so, and is silent. Otherwise
 * 0. */
static inline qs_id after_silence(qs_worker *worker, qs_id state, qs_id commons, qs_id envelope)
{
    const qs_key key = qs_pair(state, envelope + QS_OCCASIONS);
    qs_memo *memo = qs_memo_in(worker, worker->answers, key, commons);
    if (qs_memo_answers(memo, key, commons))
        return memo->value;
    qs_effects effects = qs_effects_of(worker, QS_BY_RULE, state, commons, envelope);
    const qs_effect *effect = qs_next_effect(&effects);
    if (!effect || !effect->is_silent || qs_next_effect(&effects))
        return qs_remember(memo, key, commons, 0);
    /* Tallied here, a silent step counts once for many states. */
    worker->tally.witnesses |= effect->witnesses;
    worker->tally.silent_rules |= QS_RULE_BIT(effect->rule);
    return qs_remember(memo, key, commons, effect->edit_count ? effect->edits[0].id : state);
}

static void stand_at_cut(const lattice *cuts, qs_vector *vector)
{
    *vector = *cuts->vector;
    vector->at[cuts->own_slot] = cuts->states[cuts->cut];
    for (const lane *queue = cuts->lanes; queue < cuts->lanes + cuts->lane_count; queue++)
        for (unsigned taken = 0; taken < queue->taken; taken++)
            vector->at[queue->slot] = qs_queue_without(cuts->worker, vector->at[queue->slot], 0);
}

/* An effect's edit to its own process's state, if it has one, comes first. */
static bool sets_state(const lattice *cuts, const qs_effect *effect)
{
    return effect->edit_count && effect->edits[0].slot == cuts->own_slot;
}

static qs_id state_after(const lattice *cuts, const qs_effect *effect, qs_id before)
{
    return sets_state(cuts, effect) ? effect->edits[0].id : before;
}

static bool look_alike_outside(const lattice *cuts, const qs_effect *left, const qs_effect *right)
{
    const unsigned left_own = sets_state(cuts, left), right_own = sets_state(cuts, right);
    return left->rule == right->rule && left->unshared == right->unshared &&
           left->edit_count - left_own == right->edit_count - right_own &&
           memcmp(left->edits + left_own, right->edits + right_own,
                  (left->edit_count - left_own) * sizeof(qs_edit)) == 0;
}

/* Whether the step could as well come before one of the silent steps that led here. */
static bool could_come_sooner(const lattice *cuts, const qs_effect *effect, const lane *source)
{
    const qs_id envelope = source ? source->envelopes[source->taken] : 0;
    const qs_id result = state_after(cuts, effect, cuts->states[cuts->cut]);
    for (unsigned left = cuts->arrivals[cuts->cut]; left; left &= left - 1) {
        const lane *last = &cuts->lanes[__builtin_ctz(left)];
        if (last == source)
            continue;
        const qs_id earlier = cuts->states[cuts->cut - last->weight];
        qs_effects others = qs_effects_of(cuts->worker, QS_BY_RULE, earlier, cuts->commons, envelope);
        for (const qs_effect *other; (other = qs_next_effect(&others));)
            if (look_alike_outside(cuts, effect, other) &&
                after_silence(cuts->worker, state_after(cuts, other, earlier), cuts->commons,
                              last->envelopes[last->taken - 1]) == result)
                return true;
    }
    return false;
}

/* Visits the moves at the current cut that take the head of `source`, or no message. True if one is
 * housekeeping. */
static inline bool visit_moves(const lattice *cuts, const lane *source)
{
    qs_worker *worker = cuts->worker;
    const qs_space *space = worker->space;
    qs_effects effects =
        qs_effects_of(worker, cuts->cut + 1 == cuts->cut_count ? QS_BY_RULE_ON_EMPTY : QS_BY_RULE,
                      cuts->states[cuts->cut], cuts->commons, source ? source->envelopes[source->taken] : 0);
    if (source)
        qs_require_taken(worker, effects);
    bool has_housekeeping = false;
    for (const qs_effect *effect; (effect = qs_next_effect(&effects));) {
        if (!effect->unshared && could_come_sooner(cuts, effect, source)) {
            has_housekeeping |= space->is_housekeeping[effect->rule];
            continue;
        }
        qs_vector before;
        stand_at_cut(cuts, &before);
        const qs_vector_move move = {effect, space->actors, source ? source->slot : 0, 0};
        if (qs_is_barred(worker, &before, &move))
            continue;
        has_housekeeping |= space->is_housekeeping[effect->rule];
        cuts->visitor->on_move(cuts->visitor->context, &before, &move);
    }
    return has_housekeeping;
}

static void visit_cut(lattice *cuts)
{
    bool has_housekeeping = visit_moves(cuts, NULL);
    for (unsigned at = 0; at < cuts->lane_count; at++) {
        const lane *queue = &cuts->lanes[at];
        if (queue->taken == queue->length)
            continue;
        const qs_id next = after_silence(cuts->worker, cuts->states[cuts->cut], cuts->commons,
                                         queue->envelopes[queue->taken]);
        qs_id *known = &cuts->states[cuts->cut + queue->weight];
        /* Where two orders of silent steps disagree, the second is a step like any other. */
        if (next && (!*known || *known == next)) {
            *known = next;
            cuts->arrivals[cuts->cut + queue->weight] |= (uint16_t)QS_BIT(at);
            has_housekeeping = true;
        } else {
            has_housekeeping |= visit_moves(cuts, queue);
        }
    }
    if (has_housekeeping || cuts->cut == 0 || !cuts->visitor->on_rest)
        return;
    qs_vector rest;
    stand_at_cut(cuts, &rest);
    cuts->visitor->on_rest(cuts->visitor->context, &rest);
}

/* False if that makes too many cuts. */
static bool add_lane(lattice *cuts, unsigned slot)
{
    const qs_interner *interner = cuts->worker->interner;
    const size_t length = qs_length(interner, cuts->vector->at[slot]);
    if ((length + 1) * cuts->cut_count > MOST_CUTS)
        return false;
    if (length)
        cuts->lanes[cuts->lane_count++] =
            (lane){qs_words(interner, cuts->vector->at[slot]), slot, (unsigned)length, cuts->cut_count, 0};
    cuts->cut_count *= (unsigned)length + 1;
    return true;
}

bool qs_each_deferred_move(qs_worker *worker, const qs_vector *vector, const qs_deferred *visitor)
{
    const qs_space *space = worker->space;
    lattice cuts; /* too large to zero */
    cuts.worker = worker;
    cuts.vector = vector;
    cuts.visitor = visitor;
    cuts.commons = vector->at[QS_COMMONS_SLOT];
    cuts.own_slot = qs_slot_of(space, space->actors);
    cuts.lane_count = 0;
    cuts.cut_count = 1;
    if ((space->outbox && vector->at[cuts.own_slot + space->outbox]) ||
        !add_lane(&cuts, cuts.own_slot + QS_INBOX))
        return false;
    for (unsigned sender = 0; space->channel && sender < space->actors; sender++)
        if (!add_lane(&cuts, qs_slot_of(space, sender) + space->channel))
            return false;
    memset(cuts.states, 0, cuts.cut_count * sizeof *cuts.states);
    memset(cuts.arrivals, 0, cuts.cut_count * sizeof *cuts.arrivals);
    cuts.states[0] = vector->at[cuts.own_slot];
    for (cuts.cut = 0; cuts.cut < cuts.cut_count; cuts.cut++) {
        if (cuts.states[cuts.cut])
            visit_cut(&cuts);
        for (lane *queue = cuts.lanes; queue < cuts.lanes + cuts.lane_count && ++queue->taken > queue->length;
             queue++)
            queue->taken = 0;
    }
    return true;
}
