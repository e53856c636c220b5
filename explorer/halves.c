#include "explorer/halves.h"
#include "explorer/judge.h"
#include "explorer/moves.h"

#include <string.h>

typedef struct half_move {
    qs_id half;   /* what this half becomes */
    qs_id parcel; /* the edits for the other half, or 0 */
    uint32_t rule, witnesses, unshared;
} half_move;

/* What is known of a half, given the commons. */
typedef struct dossier {
    qs_sights sights;
    qs_id commons;
    uint32_t claims;
    uint32_t move_count;
    half_move moves[];
} dossier;

typedef struct entry {
    qs_id half;
    uint32_t offset;
} entry;

/* Dossiers are written one after another. When the room is used up, all are forgotten. */
typedef struct qs_half_cache {
    entry *entries;
    unsigned char *room;
    size_t used, room_bytes;
    unsigned entry_bits;
} half_cache;

void qs_half_cache_free(qs_worker *worker)
{
    half_cache *cache = worker->halves;
    if (!cache)
        return;
    qs_budget *budget = &worker->space->budget;
    qs_budget_free(budget, cache->entries, worker->cache_bytes);
    qs_budget_free(budget, cache->room, cache->room_bytes);
    qs_budget_free(budget, cache, sizeof *cache);
}

static void open_cache(qs_worker *worker)
{
    qs_budget *budget = &worker->space->budget;
    half_cache *cache = worker->halves = qs_budget_allocate(budget, sizeof *cache);
    if (!cache)
        qs_worker_exhausted(worker);
    cache->room_bytes = 4 * worker->cache_bytes;
    cache->entry_bits = (unsigned)__builtin_ctzll(worker->cache_bytes / sizeof(entry));
    cache->entries = qs_budget_allocate(budget, worker->cache_bytes);
    cache->room = qs_budget_allocate(budget, cache->room_bytes);
    if (cache->entries && cache->room)
        return;
    qs_half_cache_free(worker);
    worker->halves = NULL;
    qs_worker_exhausted(worker);
}

static qs_id parcel_for(qs_worker *worker, const qs_effect *effect, qs_span other)
{
    enum { WORDS = sizeof(qs_edit) / sizeof(uint32_t) };
    uint32_t room[QS_SHORT_QUEUE], *words = qs_queue_room(worker, room, WORDS * effect->edit_count);
    size_t count = 0;
    for (const qs_edit *edit = effect->edits; edit < effect->edits + effect->edit_count; edit++)
        if (edit->slot >= other.first && edit->slot < other.end)
            memcpy(words + WORDS * count++, edit, sizeof *edit);
    return count ? qs_intern(worker, QS_ANSWER, words, WORDS * count) : 0;
}

static void fill_dossier(qs_worker *worker, dossier *filled, qs_id half, unsigned side,
                         const qs_vector *vector)
{
    const qs_space *space = worker->space;
    const qs_span span = qs_span_of(space, side);
    *filled = (dossier){qs_sights_of(worker, half, side), vector->at[QS_COMMONS_SLOT],
                        qs_claims_against(worker, vector, space->processes, span), 0};
    const qs_vector_move *moves = worker->moves.items;
    for (size_t at = 0; at < worker->moves.count; at++) {
        const qs_effect *effect = moves[at].effect;
        if (effect->unshared && effect->unshared & qs_claims_against(worker, vector, moves[at].process, span))
            continue;
        qs_vector next = *vector;
        qs_apply_move(worker, &next, &moves[at], span);
        filled->moves[filled->move_count++] = (half_move){
            qs_pack_half(worker, &next, side), parcel_for(worker, effect, qs_span_of(space, !side)),
            effect->rule, effect->witnesses, effect->unshared};
    }
}

/* A dossier that does not fit goes in the pool, which lasts while this state is expanded. */
static const dossier *make_dossier(qs_worker *worker, entry *place, qs_id half, unsigned side, qs_id commons)
{
    const qs_space *space = worker->space;
    const qs_span span = qs_span_of(space, side);
    qs_vector vector = {{[QS_COMMONS_SLOT] = commons}};
    qs_unpack_half(worker, half, side, &vector);
    worker->moves.count = 0;
    for (unsigned process = span.first / space->stride; qs_slot_of(space, process) < span.end; process++)
        qs_list_moves(worker, &vector, process);

    half_cache *cache = worker->halves;
    const size_t bytes = sizeof(dossier) + worker->moves.count * sizeof(half_move);
    const bool fits = bytes <= cache->room_bytes - cache->used;
    dossier *made = fits ? (void *)(cache->room + cache->used) : qs_pool_take(&worker->pool, bytes);
    fill_dossier(worker, made, half, side, &vector);
    if (fits) {
        *place = (entry){half, (uint32_t)cache->used};
        cache->used += bytes;
    }
    return made;
}

static inline entry *entry_for(const half_cache *cache, qs_id half, qs_id commons)
{
    return &cache->entries[qs_pair(commons, half) * 0x9e3779b97f4a7c15U >> (64 - cache->entry_bits)];
}

/* The first half holds the commons, and is asked for with 0. No half can be a first and a second one. */
static inline const dossier *dossier_of(qs_worker *worker, qs_id half, unsigned side, qs_id commons)
{
    const half_cache *cache = worker->halves;
    entry *place = entry_for(cache, half, commons);
    const dossier *found = (const void *)(cache->room + place->offset);
    if (place->half == half && (side == 0 || found->commons == commons))
        return found;
    return make_dossier(worker, place, half, side, commons);
}

static qs_id open_parcel(qs_worker *worker, qs_id half, unsigned side, qs_id parcel)
{
    qs_vector vector;
    qs_unpack_half(worker, half, side, &vector);
    qs_apply_edits(worker, &vector, (const qs_edit *)qs_words(worker->interner, parcel),
                   qs_length(worker->interner, parcel) * sizeof(uint32_t) / sizeof(qs_edit),
                   qs_span_of(worker->space, side));
    return qs_pack_half(worker, &vector, side);
}

static inline qs_id with_parcel(qs_worker *worker, qs_id half, unsigned side, qs_id parcel)
{
    const qs_key key = qs_pair(half, parcel);
    qs_memo *memo = qs_memo_for(worker, key, QS_MEMO_PARCEL);
    return qs_memo_answers(memo, key, QS_MEMO_PARCEL)
               ? memo->value
               : qs_remember(memo, key, QS_MEMO_PARCEL, open_parcel(worker, half, side, parcel));
}

/* True if one of the moves is housekeeping. */
static inline bool add_successors(qs_worker *worker, const dossier *own, unsigned side, qs_id other,
                                  uint32_t claims)
{
    qs_key *found = qs_buffer_room(worker, &worker->found, sizeof *found, own->move_count);
    const bool *is_housekeeping = worker->space->is_housekeeping;
    size_t count = 0;
    uint32_t witnesses = 0;
    bool has_housekeeping = false;
    for (const half_move *move = own->moves, *end = move + own->move_count; move < end; move++) {
        if (move->unshared & claims)
            continue;
        const qs_id changed = move->parcel ? with_parcel(worker, other, !side, move->parcel) : other;
        found[count++] = side ? qs_pair(changed, move->half) : qs_pair(move->half, changed);
        worker->tally.fired[move->rule]++;
        witnesses |= move->witnesses;
        has_housekeeping |= is_housekeeping[move->rule];
    }
    worker->found.count += count;
    worker->tally.witnesses |= witnesses;
    return has_housekeeping;
}

uint32_t qs_expand_by_halves(qs_worker *worker, qs_key key)
{
    if (!worker->halves)
        open_cache(worker);
    half_cache *cache = worker->halves;
    if (cache->used > cache->room_bytes - cache->room_bytes / 64) {
        memset(cache->entries, 0, worker->cache_bytes);
        cache->used = 0;
    }
    const dossier *first = dossier_of(worker, qs_half_of(key, 0), 0, 0);
    const dossier *second = dossier_of(worker, qs_half_of(key, 1), 1, first->commons);
    const bool first_is_busy = add_successors(worker, first, 0, qs_half_of(key, 1), second->claims);
    const bool second_is_busy = add_successors(worker, second, 1, qs_half_of(key, 0), first->claims);
    return qs_judge(worker, key, &first->sights, &second->sights, !first_is_busy && !second_is_busy);
}

void qs_prefetch_halves(const qs_worker *worker, qs_key key)
{
    if (worker->halves)
        __builtin_prefetch(entry_for(worker->halves, qs_half_of(key, 0), 0));
}
