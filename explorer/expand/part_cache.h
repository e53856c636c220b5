/* What is known of each part of a state, given the commons: its moves, and how it looks to the judge. With no
 * reduction, a state's successors follow from its three parts, so it never has to be unpacked. */
#ifndef QS_EXPLORER_EXPAND_PART_CACHE_H
#define QS_EXPLORER_EXPAND_PART_CACHE_H

#include "explorer/judge/judge.h"
#include "explorer/steps/moves.h"

/* The parts that hold the two halves of a split queue. */
enum { QS_FRONT_PART = 1, QS_BACK_PART = 2 };

typedef struct qs_part_move {
    /* For its own part, the number after the move. For each other, a record of the edits to it, or 0. */
    uint32_t result[QS_PARTS];
    uint32_t rule : 7, is_housekeeping : 1;
    uint32_t taken : 1, pushed : 23; /* messages from, and to, the split queue */
    qs_id condition;                 /* a record of a qs_condition, or 0 */
} qs_part_move;

/* What a move needs of the objects that the other parts reach, as in a qs_effect. */
typedef struct qs_condition {
    uint32_t unshared, shared;
    uint32_t witnesses; /* the move's */
} qs_condition;

typedef struct qs_part_summary {
    qs_appearance appearance;
    qs_id commons;
    uint32_t reached;   /* QS_BIT of each object that the part reaches */
    uint32_t witnesses; /* of the moves that are not conditional */
    uint32_t queued;    /* how many of the split queue's messages the part holds */
    /* For a back half that has a message: the edit that gives its first to the front half, and its number
     * without that. */
    qs_id first_message;
    uint32_t rest;
    uint32_t move_count : 31;
    uint32_t lacks_shared : 1; /* it has only the moves that do not ask for the shared state */
    qs_part_move moves[];
} qs_part_summary;

/* Summaries are written one after another. When their room is used up, all are forgotten. */
typedef struct qs_part_cache {
    /* For each part, by its number: the commons and the place of its first summary. This is far denser than a
     * hash table, and most parts are met with few commons. */
    _Atomic uint64_t *first[QS_PARTS];
    size_t most_numbers;
    unsigned needs_commons; /* QS_BIT of each part whose summary depends on commons that it does not hold */
    qs_cache *summaries;    /* from a part and any other commons to a place in `room` */
    qs_cache *edits;        /* from a part and a record of edits to the part that results */
    qs_budget *budget;
    uint32_t *room;
    size_t room_words;
    unsigned generation; /* rises when the summaries are forgotten */
    _Alignas(64) atomic_size_t allotted;
    atomic_bool is_full;
} qs_part_cache;

/* One thread's use of the cache. */
typedef struct qs_part_reader {
    qs_part_cache *cache;
    qs_stepper *stepper;
    const qs_judge *judge;
    qs_decoded *decoded;
    bool *has_new_part; /* for qs_appearance_of */
    qs_allotment allotment;
    unsigned generation;
} qs_part_reader;

void qs_part_cache_init(qs_part_cache *cache, qs_thread *thread, const qs_judge *judge);
/* These two accept a zeroed cache. No other thread may be using it. */
void qs_part_cache_tidy(qs_part_cache *cache);
void qs_part_cache_free(qs_part_cache *cache);

/* The slow halves of the two functions below. */
const qs_part_summary *qs_summarise_part(qs_part_reader *reader, unsigned part, uint32_t number,
                                         qs_id commons);
uint32_t qs_edit_part(qs_part_reader *reader, unsigned part, uint32_t number, qs_id edits);

/* `commons` is 0 for the first part, which holds them. NULL if the cache lacks the summary. Acquire order,
 * since another thread may just have written it. */
static inline const qs_part_summary *qs_first_summary(const qs_part_cache *cache, unsigned part,
                                                      uint32_t number, qs_id commons)
{
    const uint64_t first = number < cache->most_numbers
                               ? atomic_load_explicit(&cache->first[part][number], memory_order_acquire)
                               : 0;
    return (uint32_t)first && first >> 32 == commons
               ? (const qs_part_summary *)(cache->room + (uint32_t)first - 1)
               : NULL;
}

static inline const qs_part_summary *qs_other_summary(const qs_part_cache *cache, unsigned part,
                                                      uint32_t number, qs_id commons)
{
    const uint32_t place = qs_recall(cache->summaries, qs_pair(commons, number), part);
    return place != QS_UNKNOWN ? (const qs_part_summary *)(cache->room + place) : NULL;
}

/* `commons` may be from qs_with_shared. The result lasts at least until the pool is reset. */
static inline const qs_part_summary *qs_summary_of_part(qs_part_reader *reader, unsigned part,
                                                        uint32_t number, qs_id commons)
{
    const qs_part_summary *known = qs_first_summary(reader->cache, part, number, commons);
    known = known ? known : qs_other_summary(reader->cache, part, number, commons);
    return known ? known : qs_summarise_part(reader, part, number, commons);
}

/* A record of edits is to one part only, so it tells which. */
static inline uint32_t qs_edited_part(qs_part_reader *reader, unsigned part, uint32_t number, qs_id edits)
{
    const uint32_t known = qs_recall(reader->cache->edits, qs_pair(edits, number), 0);
    return known != QS_UNKNOWN ? known : qs_edit_part(reader, part, number, edits);
}

/* The commons under which a part is looked up. It is 0 where they make no difference, or are in the part. */
static inline qs_id qs_commons_for_part(const qs_part_cache *cache, unsigned part, qs_id commons)
{
    return cache->needs_commons & QS_BIT(part) ? commons : 0;
}

#endif
