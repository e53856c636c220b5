/* Records of 32-bit words, each kept once, so that equal content has an equal id.
 *   1. A record never moves, and its words never change. Only its notes do. A note is a word in which
 *      some result about the record is kept, and it changes from 0 to one value.
 *   2. Lookups take no lock. An insertion locks one shard.
 *   3. Ids depend on timing. Whatever must not is ordered by fingerprint, which is a hash of the content.
 *   4. Id 0 is the empty record, of no kind. */
#ifndef QS_EXPLORER_STATE_INTERNER_H
#define QS_EXPLORER_STATE_INTERNER_H

#include "explorer/state/layout.h"
#include "explorer/support/budget.h"

typedef uint32_t qs_id;

typedef enum qs_kind {
    /* These three are leaves: a word of summary, then bytes from model/codec.h. They have a fingerprint, and
     * notes. */
    QS_PROCESS_STATE = 1,
    QS_ENVELOPE,
    QS_COMMONS,
    QS_QUEUE, /* envelopes' ids, with a fingerprint and the first note */
    QS_WORDS,
    QS_QUESTION,   /* words with one note, which is for the answer */
    QS_FIRST_PART, /* a part's ids, with its number. Each other part has one more kind */
} qs_kind;

enum { QS_KIND_BITS = 4 };
/* There is a note for the profile, one for each view, and two that the dead-state reduction takes. */
enum { QS_PROFILE_NOTE = 0, QS_LEAF_NOTES = 1 + QS_MAX_VIEWS + 2 };

typedef struct qs_interner {
    uint32_t *words; /* a record's id is the index of its first word; before that lie its header and notes */
    qs_id *parts[QS_PARTS]; /* by number. The records of each kind of part are numbered 1, 2, ... */
    struct qs_shard *shards;
    unsigned shard_count;
    size_t capacity;
    qs_budget *budget;
    _Alignas(64) atomic_size_t allotted;
    _Atomic uint32_t part_counts[QS_PARTS];
} qs_interner;

/* The words that one thread has been given and has not yet filled. Starts as {0}. */
typedef struct qs_allotment {
    size_t next, end;
} qs_allotment;

bool qs_interner_init(qs_interner *interner, qs_budget *budget, unsigned threads);
void qs_interner_free(qs_interner *interner);
/* Frees outgrown indexes, and tells the budget what the next ones will need. No other thread may be using the
 * interner. */
void qs_interner_tidy(qs_interner *interner);

/* 0 if memory or ids have run out. */
qs_id qs_interner_add(qs_interner *interner, qs_allotment *allotment, qs_kind kind, const uint32_t *words,
                      size_t length);

/* Hints that a record is about to be added or found. The first starts to load its place in the index, and
 * returns its hash. The second comes a while later, and starts to load the record. */
uint64_t qs_prefetch_index(const qs_interner *interner, qs_kind kind, const uint32_t *words, size_t length);
void qs_prefetch_record(const qs_interner *interner, uint64_t hash);

static inline uint64_t qs_pair(qs_id first, qs_id second)
{
    return (uint64_t)first << 32 | second;
}

static inline bool qs_is_leaf(qs_kind kind)
{
    return kind >= QS_PROCESS_STATE && kind <= QS_COMMONS;
}

static inline const uint32_t *qs_words(const qs_interner *interner, qs_id id)
{
    return interner->words + id;
}

static inline size_t qs_length(const qs_interner *interner, qs_id id)
{
    return qs_words(interner, id)[-1] >> QS_KIND_BITS;
}

static inline qs_kind qs_kind_of(const qs_interner *interner, qs_id id)
{
    return (qs_kind)(qs_words(interner, id)[-1] & ((1U << QS_KIND_BITS) - 1));
}

static inline uint64_t qs_fingerprint(const qs_interner *interner, qs_id id)
{
    return (uint64_t)qs_words(interner, id)[-2] << 32 | qs_words(interner, id)[-3];
}

static inline uint32_t qs_part_number(const qs_interner *interner, qs_id part)
{
    return qs_words(interner, part)[-2];
}

/* Store with release order and load with acquire order: a note is often the id of a newer record. */
static inline _Atomic uint32_t *qs_answer_note(const qs_interner *interner, qs_id question)
{
    return (_Atomic uint32_t *)interner->words + question - 2;
}

static inline _Atomic uint32_t *qs_note(const qs_interner *interner, qs_id component, unsigned note)
{
    return (_Atomic uint32_t *)interner->words + component - 4 - note;
}

#endif
