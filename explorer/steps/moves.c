#include "explorer/steps/moves.h"

typedef struct listing {
    qs_stepper *stepper;
    qs_thread *thread;
    const qs_vector *vector;
    unsigned process;
    qs_id state, commons;
    const unsigned *inboxes; /* the slots that hold its messages, and then 0 */
} listing;

static void add(const listing *list, qs_occasion occasion, qs_id envelope, unsigned source, size_t position)
{
    qs_situation_ids ids = {occasion, list->state, list->commons, envelope};
    for (bool needs_shared = true; needs_shared;) {
        qs_effects effects = qs_effects_in(list->stepper, ids);
        needs_shared = qs_reads_of(effects) & QS_READS_SHARED;
        for (const qs_effect *effect; (effect = qs_next_effect(&effects));)
            QS_APPEND(&list->thread->pool, &list->stepper->moves, qs_move_at,
                      ((qs_move_at){effect, list->process, source, position}));
        if (needs_shared && !(ids.shared = list->vector->at[list->thread->layout->shared])) {
            list->stepper->lacks_shared = true;
            return;
        }
    }
}

static bool looks_empty(const listing *list)
{
    const qs_thread *thread = list->thread;
    for (const unsigned *slot = list->inboxes; *slot; slot++) {
        const qs_id queue = list->vector->at[*slot];
        for (size_t at = 0; at < qs_length(thread->interner, queue); at++)
            if (qs_is_noticed(thread->layout->order,
                              qs_channel_in(qs_summary(thread, qs_words(thread->interner, queue)[at])),
                              list->process))
                return false;
    }
    return true;
}

qs_occasion qs_occasion_in(qs_thread *thread, const qs_vector *vector, unsigned actor)
{
    const unsigned inboxes[] = {qs_slot_of(thread->layout, actor) + QS_INBOX, 0};
    return looks_empty(&(listing){NULL, thread, vector, actor, .inboxes = inboxes}) ? QS_BY_RULE_ON_EMPTY
                                                                                    : QS_BY_RULE;
}

/* Taking or losing either of two equal messages of a multiset is one step. */
static bool repeats_previous(qs_order order, const qs_id *envelopes, size_t at)
{
    return order == QS_BY_CONTENT && at > 0 && envelopes[at - 1] == envelopes[at];
}

static void add_receipts(const listing *list, qs_occasion occasion, unsigned slot)
{
    const qs_thread *thread = list->thread;
    const qs_order order = thread->layout->order;
    const qs_id *envelopes = qs_words(thread->interner, list->vector->at[slot]);
    const size_t count = qs_length(thread->interner, list->vector->at[slot]);
    const size_t reachable = order == QS_BY_ARRIVAL && count ? 1 : count;
    for (size_t at = 0; at < reachable; at++)
        if (qs_may_take(order, at, qs_starts_channel(thread, envelopes, at)) &&
            !repeats_previous(order, envelopes, at))
            add(list, occasion, envelopes[at], slot, at);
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
    const qs_thread *thread = list->thread;
    const qs_id *envelopes = qs_words(thread->interner, list->vector->at[slot]);
    for (size_t at = 0; at < qs_length(thread->interner, list->vector->at[slot]); at++)
        if (qs_message_kind_in(qs_summary(thread, envelopes[at])) == thread->layout->model->lose &&
            !repeats_previous(thread->layout->order, envelopes, at))
            add(list, QS_BY_LOSE, envelopes[at], slot, at);
}

void qs_list_moves(qs_stepper *stepper, const qs_vector *vector, unsigned process)
{
    qs_thread *thread = stepper->thread;
    const qs_layout *layout = thread->layout;
    const unsigned slot = qs_slot_of(layout, process);
    unsigned inboxes[QS_MAX_PROCESSES + 1], inbox_count = 0;
    const listing list = {stepper, thread, vector, process, vector->at[slot], vector->at[QS_COMMONS_SLOT],
                          inboxes};
    if (!list.state || slot == layout->shared)
        return;
    inboxes[inbox_count++] = slot + QS_INBOX;
    for (unsigned sender = 0; layout->channel && process == layout->actors && sender < layout->actors;
         sender++)
        inboxes[inbox_count++] = qs_slot_of(layout, sender) + layout->channel;
    inboxes[inbox_count] = 0;
    const uint32_t state = qs_summary(thread, list.state), commons = qs_summary(thread, list.commons);
    const qs_id outbox = layout->outbox ? vector->at[slot + layout->outbox] : 0;

    if (!outbox && !(state & (QS_IS_COLLECTED | QS_IS_CRASHED)))
        add_rules(&list);
    if (outbox && !(state & QS_IS_CRASHED))
        add(&list, QS_BY_FLUSH, *qs_words(thread->interner, outbox), slot + layout->outbox, 0);
    for (unsigned at = 0;
         layout->model->lose != QS_LOSES_NOTHING && !(commons & QS_HAS_LOST) && at < inbox_count; at++)
        add_losses(&list, inboxes[at]);
    if (layout->model->crash && !(commons & QS_HAS_CRASHED) && process < layout->actors &&
        !(state & QS_IS_COLLECTED))
        add(&list, QS_BY_CRASH, 0, 0, 0);
}

uint32_t qs_reached_by_others(qs_thread *thread, const qs_vector *vector, unsigned process, qs_span span)
{
    uint32_t reached = 0;
    for (unsigned slot = span.first; slot < span.end && thread->layout->has_roots; slot++)
        if (slot != QS_COMMONS_SLOT && slot != qs_slot_of(thread->layout, process))
            reached |= qs_objects_reached(thread, vector->at[slot], vector->at[QS_COMMONS_SLOT]);
    return reached;
}
