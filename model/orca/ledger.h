/* Weighted reference counts: what spawning, sending, receiving and releasing do to an actor's RC. */
#ifndef QS_MODEL_ORCA_LEDGER_H
#define QS_MODEL_ORCA_LEDGER_H

#include "model/orca/trace.h"

/* INCs or DECs on their way out, one to each owner. Among actors alone no two amounts have the same owner, so
 * each leaves at once and nothing is gathered. */
typedef struct orca_batch {
    qs_int kind;
    bool gathers;
    qs_map parcels; /* of orca_parcel */
} orca_batch;

typedef struct orca_parcel {
    qs_ref owner;
    qs_int count;
    qs_map counts;
} orca_parcel;

static inline void orca_batch_add(qs_host *host, orca_batch *batch, qs_ref x, qs_int amount)
{
    if (!batch->gathers) {
        qs_send(host, x, &(orca_message){.kind = batch->kind, .count = amount});
        return;
    }
    orca_parcel *parcel = QS_PUT(host, orca_parcel, &batch->parcels, qs_owner(host, x));
    if (qs_is_object(x))
        qs_count_add(host, &parcel->counts, x, amount);
    else
        parcel->count += amount;
}

static inline void orca_batch_send(qs_host *host, orca_batch *batch)
{
    if (!batch->gathers)
        return;
    QS_EACH(orca_parcel, parcel, &batch->parcels)
        qs_send(
            host, parcel->owner,
            &(orca_message){.kind = batch->kind, .count = parcel->count, .counts = qs_move(&parcel->counts)});
    qs_clear(host, &batch->parcels);
}

static inline bool orca_counts_an_object(const qs_map *counts)
{
    QS_EACH(const qs_count, entry, counts)
        if (qs_is_object(entry->key))
            return true;
    return false;
}

static inline void orca_credit(qs_host *host, orca_ledger *rc, qs_ref x, qs_int amount)
{
    if (x == qs_self(host))
        rc->count += amount;
    else
        qs_count_add(host, &rc->counts, x, amount);
}

static inline void orca_count_child(qs_host *host, orca_ledger *rc, qs_ref child, orca_ledger *child_rc)
{
    child_rc->count = qs_bound(host, ORCA_WEIGHT);
    qs_count_add(host, &rc->counts, child, child_rc->count);
}

/* The message takes one unit of the address. A sender that cannot spare one asks the owner for more. */
static inline void orca_spend(qs_host *host, orca_ledger *rc, qs_ref x, orca_tracing how, orca_batch *incs)
{
    if (orca_owns(host, x)) {
        orca_credit(host, rc, x, 1);
        return;
    }
    qs_count *held = QS_PUT(host, qs_count, &rc->counts, x);
    if (held->count > 1) {
        held->count--;
        return;
    }
    /* What was taken out of a frozen graph has no count, so the message's unit must be asked for too. */
    const bool asks_for_one_more =
        (how == ORCA_AT_ROOT && held->count == 0) || qs_variant(host, ORCA_PRINTED_WEIGHT);
    const qs_int k = held->count = qs_bound(host, ORCA_WEIGHT);
    qs_witness(host, ORCA_INC_SENT);
    orca_batch_add(host, incs, x, k + asks_for_one_more);
}

static inline void orca_count_sent(qs_host *host, orca_ledger *rc, const qs_set *traced)
{
    orca_batch incs = {.kind = ORCA_INC, .gathers = orca_has_object(traced)};
    QS_MEMBERS(x, traced)
        orca_spend(host, rc, x, ORCA_TRACE, &incs);
    orca_batch_send(host, &incs);
}

/* The same for a payload with objects, which is traced on the way. */
static inline void orca_count_sent_graph(qs_host *host, orca_ledger *rc, const qs_set *payload,
                                         orca_tracing how)
{
    orca_batch incs = {.kind = ORCA_INC, .gathers = true};
    orca_walk walk = orca_walk_from(host, payload, how);
    for (qs_ref x; (x = orca_next(host, &walk)) != QS_NONE;)
        orca_spend(host, rc, x, how, &incs);
    orca_end_walk(host, &walk);
    orca_batch_send(host, &incs);
}

static inline void orca_post_app(qs_host *host, qs_ref b, const qs_set *payload)
{
    qs_send(host, b, &(orca_message){.kind = ORCA_APP, .addresses = QS_COPY(host, qs_ref, payload)});
}

/* The INCs go first, so that no DEC that the APP leads to can overtake them. */
static inline void orca_send_app(qs_host *host, orca_ledger *rc, qs_ref b, const qs_set *payload,
                                 const qs_set *traced)
{
    const bool late = qs_variant(host, ORCA_LATE_INC);
    if (!late)
        orca_count_sent(host, rc, traced);
    orca_post_app(host, b, payload);
    if (late)
        orca_count_sent(host, rc, traced);
}

static inline void orca_send_graph(qs_host *host, orca_ledger *rc, qs_ref b, const qs_set *payload,
                                   orca_tracing how)
{
    const bool late = qs_variant(host, ORCA_LATE_INC);
    if (!late)
        orca_count_sent_graph(host, rc, payload, how);
    orca_post_app(host, b, payload);
    if (late)
        orca_count_sent_graph(host, rc, payload, how);
}

static inline void orca_count_received(qs_host *host, orca_ledger *rc, const qs_set *traced)
{
    QS_MEMBERS(x, traced)
        orca_credit(host, rc, x, orca_owns(host, x) ? -1 : 1);
}

static inline void orca_count_received_graph(qs_host *host, orca_ledger *rc, const qs_set *payload,
                                             orca_tracing how)
{
    orca_walk walk = orca_walk_from(host, payload, how);
    for (qs_ref x; (x = orca_next(host, &walk)) != QS_NONE;)
        orca_credit(host, rc, x, orca_owns(host, x) ? -1 : 1);
    orca_end_walk(host, &walk);
}

/* Asks for weight on objects for which the actor has no count. */
static inline void orca_acquire(qs_host *host, orca_ledger *rc, const qs_stack *objects)
{
    orca_batch incs = {.kind = ORCA_INC, .gathers = objects->count > 0};
    for (size_t at = 0; at < objects->count; at++) {
        orca_credit(host, rc, objects->items[at], qs_bound(host, ORCA_WEIGHT));
        orca_batch_add(host, &incs, objects->items[at], qs_bound(host, ORCA_WEIGHT));
    }
    orca_batch_send(host, &incs);
}

/* `sign` is 1 for an INC and -1 for a DEC. */
static inline void orca_count_amounts(qs_host *host, orca_ledger *rc, const orca_message *message,
                                      qs_int sign)
{
    rc->count += sign * message->count;
    QS_EACH(const qs_count, entry, &message->counts)
        qs_count_add(host, &rc->counts, entry->key, sign * entry->count);
}

/* Whether an actor that can still reach `kept` should give this count back. */
static inline bool orca_is_surplus(const qs_host *host, const qs_count *entry, const qs_set *kept)
{
    return entry->count > 0 && !qs_has(kept, entry->key) && !orca_owns(host, entry->key);
}

static inline bool orca_has_surplus(const qs_host *host, const orca_ledger *rc, const qs_set *kept)
{
    QS_EACH(const qs_count, entry, &rc->counts)
        if (orca_is_surplus(host, entry, kept))
            return true;
    return false;
}

static inline bool orca_is_unmarked_count(const qs_host *host, const qs_count *entry, const qs_marks *kept)
{
    return entry->count > 0 && !orca_owns(host, entry->key) && !qs_is_marked(host, kept, entry->key);
}

static inline bool orca_has_unmarked_count(const qs_host *host, const orca_ledger *rc, const qs_marks *kept)
{
    QS_EACH(const qs_count, entry, &rc->counts)
        if (orca_is_unmarked_count(host, entry, kept))
            return true;
    return false;
}

/* Gives back, in DECs, every count for another's address that is not marked. */
static inline void orca_release_unmarked(qs_host *host, orca_ledger *rc, const qs_marks *kept)
{
    orca_batch decs = {.kind = ORCA_DEC, .gathers = orca_counts_an_object(&rc->counts)};
    qs_map old = qs_move(&rc->counts);
    QS_EACH(const qs_count, entry, &old) {
        if (orca_is_unmarked_count(host, entry, kept))
            orca_batch_add(host, &decs, entry->key, entry->count);
        else
            QS_PUT(host, qs_count, &rc->counts, entry->key)->count = entry->count;
    }
    orca_batch_send(host, &decs);
    qs_clear(host, &old);
}

static inline void orca_release(qs_host *host, orca_ledger *rc, const qs_set *kept)
{
    qs_marks marks = {.are_read = true};
    QS_MEMBERS(x, kept)
        qs_mark(host, &marks, x);
    orca_release_unmarked(host, rc, &marks);
    qs_clear_marks(host, &marks);
}

#endif
