#include "explorer/parts.h"
#include "explorer/dossier.h"
#include "explorer/effects.h"

enum { FRONT_PART = 1, BACK_PART = 2 }; /* of the long queue */

static uint32_t open_parcel(qs_worker *worker, unsigned part, uint32_t number, qs_id parcel)
{
    qs_vector vector;
    qs_unpack_part(worker, part, number, &vector);
    qs_apply_edits(worker, &vector, (const qs_edit *)qs_words(worker->interner, parcel),
                   qs_length(worker->interner, parcel) / QS_EDIT_WORDS);
    return qs_pack_part(worker, part, &vector);
}

/* A parcel is a record of edits to one part, so it tells which. */
static inline uint32_t with_parcel(qs_worker *worker, unsigned part, uint32_t number, qs_id parcel)
{
    const qs_key key = qs_pair(number, parcel);
    qs_memo *memo = qs_memo_for(worker, key, QS_MEMO_PARCEL);
    return qs_memo_answers(memo, key, QS_MEMO_PARCEL)
               ? memo->value
               : qs_remember(memo, key, QS_MEMO_PARCEL, open_parcel(worker, part, number, parcel));
}

/* The back's first message as a parcel for the front, and the number of the back without it. */
static qs_key split_back(qs_worker *worker, uint32_t back)
{
    const qs_space *space = worker->space;
    qs_vector vector;
    qs_unpack_part(worker, BACK_PART, back, &vector);
    qs_id *queue = &vector.at[space->slots];
    const union {
        qs_edit edit;
        uint32_t words[QS_EDIT_WORDS];
    } head = {{QS_EDIT_PUSH, space->long_queue & 0xffU, 0, *qs_words(worker->interner, *queue)}};
    *queue = qs_queue_without(worker, *queue, 0);
    return qs_pair(qs_intern(worker, QS_WORDS, head.words, QS_EDIT_WORDS),
                   qs_pack_part(worker, BACK_PART, &vector));
}

static inline void shift_one_forward(qs_worker *worker, qs_parts *parts)
{
    /* The answer takes two words, so the memo's key holds one of them. */
    const uint32_t back = parts->number[BACK_PART];
    qs_memo *memo = qs_memo_for(worker, back, QS_MEMO_SPLIT);
    if (memo->tag != QS_MEMO_SPLIT || (uint32_t)memo->key != back) {
        const qs_key split = split_back(worker, back);
        qs_remember(memo, qs_pair((qs_id)(split >> 32), back), QS_MEMO_SPLIT, (uint32_t)split);
    }
    parts->number[BACK_PART] = memo->value;
    parts->number[FRONT_PART] =
        with_parcel(worker, FRONT_PART, parts->number[FRONT_PART], (qs_id)(memo->key >> 32));
}

typedef struct expansion {
    qs_parts parts;
    const qs_dossier *dossiers[QS_PARTS];
    uint32_t witnesses;
    bool is_quiet;
} expansion;

static inline __attribute__((always_inline)) qs_key *add_successors(qs_worker *worker, expansion *state,
                                                                    unsigned own, qs_key *found)
{
    const qs_dossier *dossier = state->dossiers[own];
    const uint32_t claims =
        state->dossiers[(own + 1) % QS_PARTS]->claims | state->dossiers[(own + 2) % QS_PARTS]->claims;
    const size_t front = state->dossiers[FRONT_PART]->queued,
                 length = front + state->dossiers[BACK_PART]->queued;
    for (const qs_part_move *move = dossier->moves, *end = move + dossier->move_count; move < end; move++) {
        if (move->unshared & claims)
            continue;
        qs_parts next = state->parts;
#pragma GCC unroll 3
        for (unsigned part = 0; part < QS_PARTS; part++) {
            if (part == own)
                next.number[part] = move->result[part];
            else if (move->result[part])
                next.number[part] = with_parcel(worker, part, next.number[part], move->result[part]);
        }
        for (size_t held = front - move->taken; held < qs_front_length(length + move->pushed - move->taken);
             held++)
            shift_one_forward(worker, &next);
        *found++ = qs_key_from(worker, next);
        worker->tally.fired[move->rule]++;
        state->witnesses |= move->witnesses;
        state->is_quiet &= !move->is_housekeeping;
    }
    return found;
}

uint32_t qs_expand_by_parts(qs_worker *worker, qs_key key)
{
    const qs_dossiers *cache = worker->dossiers;
    if (!cache || cache->used > cache->room_bytes - cache->room_bytes / 64)
        qs_dossiers_make_room(worker);
    expansion state = {.parts = qs_parts_of(worker, key), .is_quiet = true};
    const qs_dossier **dossiers = state.dossiers;
    dossiers[0] = qs_dossier_of(worker, 0, state.parts.number[0], 0);
    dossiers[1] = qs_dossier_of(worker, 1, state.parts.number[1], dossiers[0]->commons);
    dossiers[2] = qs_dossier_of(worker, 2, state.parts.number[2], dossiers[0]->commons);
    qs_key *found =
        qs_buffer_room(worker, &worker->found, sizeof *found,
                       (size_t)dossiers[0]->move_count + dossiers[1]->move_count + dossiers[2]->move_count);
    found = add_successors(worker, &state, 0, found);
    found = add_successors(worker, &state, 1, found);
    found = add_successors(worker, &state, 2, found);
    worker->found.count = (size_t)(found - (qs_key *)worker->found.items);
    worker->tally.witnesses |= state.witnesses;
    return qs_judge(worker, key,
                    (const qs_sights *[]){&dossiers[0]->sights, &dossiers[1]->sights, &dossiers[2]->sights},
                    state.is_quiet);
}

void qs_prefetch_parts(const qs_worker *worker, qs_key soon, qs_key later)
{
    const qs_dossiers *cache = worker->dossiers;
    if (!cache)
        return;
    __builtin_prefetch(qs_dossier_entry_for(cache, 0, qs_parts_of(worker, later).number[0], 0));
    __builtin_prefetch(cache->room +
                       qs_dossier_entry_for(cache, 0, qs_parts_of(worker, soon).number[0], 0)->offset);
}
