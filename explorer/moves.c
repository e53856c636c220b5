#include "explorer/moves.h"

typedef struct listing {
    qs_worker *worker;
    const qs_vector *vector;
    unsigned process;
    qs_id state, commons;
    const unsigned *inboxes; /* the slots that hold its messages, and then 0 */
} listing;

static qs_effects add(const listing *list, qs_occasion occasion, qs_id envelope, unsigned source,
                      size_t position)
{
    qs_worker *worker = list->worker;
    const qs_effects effects = qs_effects_of(worker, occasion, list->state, list->commons, envelope);
    qs_effects left = effects;
    for (const qs_effect *effect; (effect = qs_next_effect(&left));)
        QS_APPEND(worker, &worker->moves, qs_vector_move,
                  ((qs_vector_move){effect, list->process, source, position}));
    return effects;
}

static bool looks_empty(const listing *list)
{
    const qs_worker *worker = list->worker;
    for (const unsigned *slot = list->inboxes; *slot; slot++) {
        const qs_id queue = list->vector->at[*slot];
        for (size_t at = 0; at < qs_length(worker->interner, queue); at++)
            if (qs_is_noticed(worker->space->order,
                              qs_channel_in(qs_summary(worker, qs_words(worker->interner, queue)[at])),
                              list->process))
                return false;
    }
    return true;
}

/* Taking or losing either of two equal messages of a multiset is one step. */
static bool repeats_previous(qs_order order, const qs_id *envelopes, size_t at)
{
    return order == QS_BY_CONTENT && at > 0 && envelopes[at - 1] == envelopes[at];
}

void qs_require_taken(qs_worker *worker, qs_effects effects)
{
    const qs_space *space = worker->space;
    if (!space->channel)
        return;
    for (const qs_effect *effect; (effect = qs_next_effect(&effects));)
        if (space->is_housekeeping[effect->rule] && !effect->unshared)
            return;
    qs_must(worker,
            QS_FAIL(&worker->error, QS_BAD_INPUT,
                    "%s declares a `service_channel`, but no QS_HOUSEKEEPING rule of its service takes "
                    "a message that is waiting",
                    space->model->protocol->name));
}

static void add_receipts(const listing *list, qs_occasion occasion, unsigned slot)
{
    const qs_worker *worker = list->worker;
    const qs_order order = worker->space->order;
    const qs_id *envelopes = qs_words(worker->interner, list->vector->at[slot]);
    const size_t count = qs_length(worker->interner, list->vector->at[slot]);
    const size_t reachable = order == QS_BY_ARRIVAL && count ? 1 : count;
    for (size_t at = 0; at < reachable; at++) {
        if (!qs_may_take(order, at, qs_starts_channel(worker, envelopes, at)) ||
            repeats_previous(order, envelopes, at))
            continue;
        const qs_effects effects = add(list, occasion, envelopes[at], slot, at);
        if (list->process == worker->space->actors)
            qs_require_taken(list->worker, effects);
    }
}

static void add_rules(const listing *list)
{
    const qs_occasion occasion = looks_empty(list) ? QS_BY_RULE_ON_EMPTY : QS_BY_RULE;
    add(list, occasion, 0, 0, 0);
    for (const unsigned *slot = list->inboxes; *slot; slot++)
        add_receipts(list, occasion, *slot);
}

static void add_losses(const listing *list, unsigned slot)
{
    const qs_worker *worker = list->worker;
    const qs_id *envelopes = qs_words(worker->interner, list->vector->at[slot]);
    for (size_t at = 0; at < qs_length(worker->interner, list->vector->at[slot]); at++)
        if (qs_message_kind_in(qs_summary(worker, envelopes[at])) == worker->space->model->lose &&
            !repeats_previous(worker->space->order, envelopes, at))
            add(list, QS_BY_LOSE, envelopes[at], slot, at);
}

void qs_list_moves(qs_worker *worker, const qs_vector *vector, unsigned process)
{
    const qs_space *space = worker->space;
    const unsigned slot = qs_slot_of(space, process);
    unsigned inboxes[QS_MAX_PROCESSES + 1], inbox_count = 0;
    const listing list = {worker, vector, process, vector->at[slot], vector->at[QS_COMMONS_SLOT], inboxes};
    if (!list.state)
        return;
    inboxes[inbox_count++] = slot + QS_INBOX;
    for (unsigned sender = 0; space->channel && process == space->actors && sender < space->actors; sender++)
        inboxes[inbox_count++] = qs_slot_of(space, sender) + space->channel;
    inboxes[inbox_count] = 0;
    const uint32_t state = qs_summary(worker, list.state), commons = qs_summary(worker, list.commons);
    const qs_id outbox = space->outbox ? vector->at[slot + space->outbox] : 0;

    if (!outbox && !(state & (QS_IS_COLLECTED | QS_IS_CRASHED)))
        add_rules(&list);
    if (outbox && !(state & QS_IS_CRASHED))
        add(&list, QS_BY_FLUSH, *qs_words(worker->interner, outbox), slot + space->outbox, 0);
    for (unsigned at = 0;
         space->model->lose != QS_LOSES_NOTHING && !(commons & QS_HAS_LOST) && at < inbox_count; at++)
        add_losses(&list, inboxes[at]);
    if (space->model->crash && !(commons & QS_HAS_CRASHED) && process < space->actors &&
        !(state & QS_IS_COLLECTED))
        add(&list, QS_BY_CRASH, 0, 0, 0);
}

uint32_t qs_claims_against(qs_worker *worker, const qs_vector *vector, unsigned process, qs_span span)
{
    uint32_t claims = 0;
    for (unsigned slot = span.first; slot < span.end && worker->space->has_roots; slot++)
        if (slot != QS_COMMONS_SLOT && slot != qs_slot_of(worker->space, process))
            claims |= qs_claims_of(worker, vector->at[slot], vector->at[QS_COMMONS_SLOT]);
    return claims;
}
