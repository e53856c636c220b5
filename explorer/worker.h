/* One thread's share of a search. Every function that takes a worker runs under qs_guarded on its pool, and
 * gives up if memory runs out or a rule misbehaves. */
#ifndef QS_EXPLORER_WORKER_H
#define QS_EXPLORER_WORKER_H

#include "explorer/space.h"
#include "model/firing.h"

/* A growing array. Starts as {0}. */
typedef struct qs_buffer {
    void *items;
    size_t count, bytes;
} qs_buffer;

/* What a worker's cache remembers. Each is a pure function of two ids and of its tag. */
enum qs_memo_tag {
    QS_MEMO_PUSH = 1,
    QS_MEMO_REMOVE,
    QS_MEMO_RETIRE,
    QS_MEMO_CLAIMS,
    QS_MEMO_PARCEL,
    QS_MEMO_BLUR,
    QS_MEMO_SPLIT,
    QS_MEMO_RENAME,
    QS_MEMO_NEEDS,
    QS_MEMO_SIGHTS,
};

typedef struct qs_memo {
    qs_key key;
    uint32_t tag; /* a qs_memo_tag, with any details above its 8 bits */
    uint32_t value;
} qs_memo;

typedef struct qs_tally {
    uint64_t fired[QS_MAX_RULES + QS_COMMON_RULES];
    uint64_t silent_rules; /* QS_RULE_BIT of those that fired uncounted */
    uint32_t witnesses;
} qs_tally;

void qs_tally_add(qs_tally *sum, const qs_tally *more);

typedef struct qs_worker {
    _Alignas(64) qs_space *space;
    qs_interner *interner;
    qs_claim claim;
    qs_memo *memos;
    qs_memo *findings, *answers; /* whose tags are ids */
    unsigned memo_bits;
    size_t cache_bytes; /* its allowance for each cache */
    struct qs_dossiers *dossiers;

    qs_buffer found; /* of qs_key: successors */
    qs_buffer moves; /* of qs_vector_move */
    qs_tally tally;
    bool gave_up_on_names; /* see qs_canonicalise */

    /* Scratch. The pool is reset between states. */
    qs_pool pool;
    qs_text bytes;
    qs_steps steps;
    qs_world *world;
    qs_error error;
} qs_worker;

/* False if memory ran out. Free the worker in any case. */
bool qs_worker_init(qs_worker *worker, qs_space *space, unsigned threads);
/* Between states: gives the caches a fixed share of the memory that the search has come to use. */
void qs_worker_fit_caches(qs_worker *worker, unsigned threads);
void qs_worker_free(qs_worker *worker);

_Noreturn void qs_worker_exhausted(qs_worker *worker);
/* For a call that took `&worker->error`. */
void qs_must(qs_worker *worker, bool succeeded);

qs_id qs_intern(qs_worker *worker, qs_kind kind, const uint32_t *words, size_t length);
/* A record of `summary` and then of `worker->bytes`, which is emptied. */
qs_id qs_intern_bytes(qs_worker *worker, qs_kind kind, uint32_t summary);

/* A host with no objects and no budgets, for work on one process or message. */
qs_host qs_lone_host(qs_worker *worker, qs_ref self);

void qs_buffer_grow(qs_worker *worker, qs_buffer *buffer, size_t bytes);

/* Room for `more` items at the end. It does not count them. */
static inline void *qs_buffer_room(qs_worker *worker, qs_buffer *buffer, size_t item_size, size_t more)
{
    if ((buffer->count + more) * item_size >= buffer->bytes)
        qs_buffer_grow(worker, buffer, (buffer->count + more) * item_size);
    return (unsigned char *)buffer->items + buffer->count * item_size;
}

#define QS_APPEND(worker, buffer, type, value)                                                               \
    do {                                                                                                     \
        const type appended = value;                                                                         \
        *(type *)qs_buffer_room(worker, buffer, sizeof(type), 1) = appended;                                 \
        (buffer)->count++;                                                                                   \
    } while (0)

/* The cache's one place for this question. It may hold the answer to another. */
static inline qs_memo *qs_memo_in(const qs_worker *worker, qs_memo *cache, qs_key key, uint32_t tag)
{
    return &cache[(key * 0x9e3779b97f4a7c15U + tag * 0xd6e8feb86659fd93U) >> (64 - worker->memo_bits)];
}

static inline qs_memo *qs_memo_for(const qs_worker *worker, qs_key key, uint32_t tag)
{
    return qs_memo_in(worker, worker->memos, key, tag);
}

static inline bool qs_memo_answers(const qs_memo *memo, qs_key key, uint32_t tag)
{
    return memo->key == key && memo->tag == tag;
}

static inline uint32_t qs_remember(qs_memo *memo, qs_key key, uint32_t tag, uint32_t value)
{
    *memo = (qs_memo){key, tag, value};
    return value;
}

#endif
