#include "explorer/moves.h"

typedef struct listing {
    qs_worker *worker;
    unsigned process, slot;
    qs_id state, commons;
} listing;

static void add(const listing *list, qs_occasion occasion, qs_id envelope, unsigned source, size_t position)
{
    qs_worker *worker = list->worker;
    qs_effects effects = qs_effects_of(worker, occasion, list->state, list->commons, envelope);
    for (const qs_effect *effect; (effect = qs_next_effect(&effects));)
        QS_APPEND(worker, &worker->moves, qs_vector_move,
                  ((qs_vector_move){effect, list->process, source, position}));
}

static bool looks_empty(const listing *list, const qs_id *envelopes, size_t count)
{
    const qs_order order = qs_order_of(list->worker->space->model->delivery);
    for (size_t at = 0; at < count; at++)
        if (qs_is_noticed(order, qs_channel_in(qs_summary(list->worker, envelopes[at])), list->process))
            return false;
    return true;
}

/* Taking or losing either of two equal messages of a multiset is one step. */
static bool repeats_previous(qs_order order, const qs_id *envelopes, size_t at)
{
    return order == QS_BY_CONTENT && at > 0 && envelopes[at - 1] == envelopes[at];
}

/* A weaker order must not hide a quiet state, as it would if a waiting message could block the real queue. */
static void require_taken(const listing *list, size_t moves_before)
{
    qs_worker *worker = list->worker;
    const qs_space *space = worker->space;
    if (!(space->reductions & QS_REDUCE_MAILBOX) || list->process != space->actors)
        return;
    const qs_vector_move *moves = worker->moves.items;
    for (size_t at = moves_before; at < worker->moves.count; at++)
        if (space->is_housekeeping[moves[at].effect->rule] && !moves[at].effect->unshared)
            return;
    qs_must(worker,
            QS_FAIL(&worker->error, QS_BAD_INPUT,
                    "%s declares a `service_channel`, but no QS_HOUSEKEEPING rule of its service takes "
                    "a message that is waiting",
                    space->model->protocol->name));
}

static void add_rules(const listing *list, const qs_id *envelopes, size_t count)
{
    const qs_worker *worker = list->worker;
    const qs_order order = worker->space->orders[list->process];
    const qs_occasion occasion = looks_empty(list, envelopes, count) ? QS_BY_RULE_ON_EMPTY : QS_BY_RULE;
    add(list, occasion, 0, 0, 0);
    const size_t reachable = order == QS_BY_ARRIVAL && count ? 1 : count;
    for (size_t at = 0; at < reachable; at++) {
        const bool starts_channel = at > 0 && qs_channel_in(qs_summary(worker, envelopes[at - 1])) !=
                                                  qs_channel_in(qs_summary(worker, envelopes[at]));
        if (!qs_may_take(order, at, starts_channel) || repeats_previous(order, envelopes, at))
            continue;
        const size_t moves_before = worker->moves.count;
        add(list, occasion, envelopes[at], list->slot + QS_INBOX, at);
        require_taken(list, moves_before);
    }
}

static void add_losses(const listing *list, const qs_id *envelopes, size_t count)
{
    const qs_space *space = list->worker->space;
    for (size_t at = 0; at < count; at++)
        if (qs_message_kind_in(qs_summary(list->worker, envelopes[at])) == space->model->lose &&
            !repeats_previous(space->orders[list->process], envelopes, at))
            add(list, QS_BY_LOSE, envelopes[at], list->slot + QS_INBOX, at);
}

void qs_list_moves(qs_worker *worker, const qs_vector *vector, unsigned process)
{
    const qs_space *space = worker->space;
    const unsigned slot = qs_slot_of(space, process);
    const listing list = {worker, process, slot, vector->at[slot], vector->at[QS_COMMONS_SLOT]};
    if (!list.state)
        return;
    const uint32_t state = qs_summary(worker, list.state), commons = qs_summary(worker, list.commons);
    const qs_id inbox = vector->at[slot + QS_INBOX];
    const qs_id outbox = space->stride > QS_OUTBOX ? vector->at[slot + QS_OUTBOX] : 0;
    const qs_id *envelopes = qs_words(worker->interner, inbox);
    const size_t count = qs_length(worker->interner, inbox);

    if (!outbox && !(state & (QS_IS_COLLECTED | QS_IS_CRASHED)))
        add_rules(&list, envelopes, count);
    if (outbox && !(state & QS_IS_CRASHED))
        add(&list, QS_BY_FLUSH, *qs_words(worker->interner, outbox), slot + QS_OUTBOX, 0);
    if (space->model->lose != QS_LOSES_NOTHING && !(commons & QS_HAS_LOST))
        add_losses(&list, envelopes, count);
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
