#include "explorer/state/interner.h"
#include "model/random.h"

#define XXH_INLINE_ALL
#include <pthread.h>
#include <string.h>
#include <xxhash.h>

enum {
    MARGIN = 16, /* words before id 0, which stand for its header */
    ALLOTMENT_WORDS = 4096,
    PART_INSTALMENT = 1024,
    BYTES_BY_NUMBER = 12, /* in the lists by a part's number: the interner's own, and one of a higher layer */
    FIRST_SLOTS = 256,
    LONGEST_RECORD = 1 << 24,
};

/* Open addressing. A slot holds 32 bits of a record's hash above its id. */
typedef struct qs_index {
    struct qs_index *outgrown;
    size_t size;
    _Atomic uint64_t slots[];
} index_table;

typedef struct qs_shard {
    _Atomic(index_table *) table;
    char apart[64]; /* readers of `table` should not feel every insertion */
    pthread_mutex_t lock;
    size_t count;
    char after[64];
} shard;

static size_t table_bytes(size_t size)
{
    return sizeof(index_table) + size * sizeof(uint64_t);
}

static index_table *new_table(qs_budget *budget, size_t size)
{
    index_table *table = qs_budget_allocate(budget, table_bytes(size));
    if (table)
        table->size = size;
    return table;
}

static void free_tables(qs_budget *budget, index_table *table)
{
    while (table) {
        index_table *outgrown = table->outgrown;
        qs_budget_free(budget, table, table_bytes(table->size));
        table = outgrown;
    }
}

/* A part's record takes at least three words, but for the one of no slots. */
static size_t part_list_bytes(const qs_interner *interner)
{
    return (interner->capacity / 3 + 2) * sizeof(qs_id);
}

bool qs_interner_init(qs_interner *interner, qs_budget *budget, unsigned threads)
{
    const size_t affordable = budget->limit / sizeof(uint32_t);
    *interner =
        (qs_interner){.budget = budget, .capacity = affordable < UINT32_MAX ? affordable : UINT32_MAX};
    uint32_t *pages = qs_budget_reserve(budget, (MARGIN + interner->capacity) * sizeof *pages);
    if (!pages)
        return false;
    interner->words = pages + MARGIN;
    for (unsigned part = 0; part < QS_PARTS; part++) {
        interner->parts[part] = qs_budget_reserve(budget, part_list_bytes(interner));
        if (!interner->parts[part])
            return false;
    }
    unsigned count = 8;
    while (count < 4 * threads)
        count *= 2;
    interner->shards = qs_budget_allocate(budget, count * sizeof(shard));
    if (!interner->shards)
        return false;
    interner->shard_count = count;
    bool complete = true;
    for (unsigned at = 0; at < count; at++) {
        index_table *table = new_table(budget, FIRST_SLOTS);
        pthread_mutex_init(&interner->shards[at].lock, NULL);
        atomic_init(&interner->shards[at].table, table);
        complete = complete && table;
    }
    return complete;
}

void qs_interner_free(qs_interner *interner)
{
    for (unsigned at = 0; at < interner->shard_count; at++) {
        free_tables(interner->budget, atomic_load(&interner->shards[at].table));
        pthread_mutex_destroy(&interner->shards[at].lock);
    }
    qs_budget_free(interner->budget, interner->shards, interner->shard_count * sizeof(shard));
    for (unsigned part = 0; part < QS_PARTS; part++)
        qs_pages_release(interner->parts[part], part_list_bytes(interner));
    if (interner->words)
        qs_pages_release(interner->words - MARGIN, (MARGIN + interner->capacity) * sizeof(uint32_t));
}

static size_t next_size(size_t size)
{
    return size < 1 << 15 ? 4 * size : size / 4 * 7;
}

/* The shards fill evenly, so they all grow at about the same moment. */
void qs_interner_tidy(qs_interner *interner)
{
    size_t foreseen = 0;
    for (unsigned at = 0; at < interner->shard_count; at++) {
        index_table *table = atomic_load(&interner->shards[at].table);
        free_tables(interner->budget, table->outgrown);
        table->outgrown = NULL;
        if (interner->shards[at].count > table->size / 8 * 5)
            foreseen += table_bytes(next_size(table->size));
    }
    atomic_store(&interner->budget->foreseen, foreseen);
}

typedef struct wanted {
    const uint32_t *words;
    size_t length;
    uint32_t header;
    uint64_t hash;
} wanted;

static inline size_t home_of(const index_table *table, uint64_t hash)
{
    return (hash >> 32) * table->size >> 32;
}

static inline size_t after(const index_table *table, size_t at)
{
    return at + 1 == table->size ? 0 : at + 1;
}

static inline bool matches(const qs_interner *interner, qs_id id, const wanted *record)
{
    const uint32_t *words = qs_words(interner, id);
    if (words[-1] != record->header)
        return false;
    uint32_t difference = 0;
    for (size_t at = 0; at < record->length; at++)
        difference |= words[at] ^ record->words[at];
    return difference == 0;
}

static inline qs_id find(const qs_interner *interner, const index_table *table, const wanted *record)
{
    for (size_t at = home_of(table, record->hash);; at = after(table, at)) {
        /* Acquire: the record's words were written before its slot. */
        const uint64_t slot = atomic_load_explicit(&table->slots[at], memory_order_acquire);
        if (!slot || ((slot ^ record->hash) >> 32 == 0 && matches(interner, (qs_id)slot, record)))
            return (qs_id)slot;
    }
}

static void place(index_table *table, uint64_t slot)
{
    size_t at = home_of(table, slot);
    while (atomic_load_explicit(&table->slots[at], memory_order_relaxed))
        at = after(table, at);
    atomic_store_explicit(&table->slots[at], slot, memory_order_release);
}

/* A reader may still be in the old table. It can only miss there, and then it looks again under the lock. */
static index_table *grow(qs_budget *budget, shard *owner, index_table *old)
{
    index_table *table = new_table(budget, next_size(old->size));
    if (!table)
        return old;
    for (size_t at = 0; at < old->size; at++) {
        const uint64_t slot = atomic_load_explicit(&old->slots[at], memory_order_relaxed);
        if (slot)
            place(table, slot);
    }
    table->outgrown = old;
    atomic_store_explicit(&owner->table, table, memory_order_release);
    return table;
}

static bool reserve(qs_interner *interner, qs_allotment *allotment, size_t needed)
{
    if (allotment->end - allotment->next >= needed)
        return true;
    const size_t size = needed < ALLOTMENT_WORDS ? ALLOTMENT_WORDS : needed;
    if (!qs_budget_take(interner->budget, size * sizeof(uint32_t)))
        return false;
    const size_t start = atomic_fetch_add_explicit(&interner->allotted, size, memory_order_relaxed);
    if (start + size > interner->capacity)
        return false;
    *allotment = (qs_allotment){start, start + size};
    return true;
}

static uint64_t queue_fingerprint(const qs_interner *interner, const wanted *queue)
{
    uint64_t fingerprint = 1;
    for (size_t at = 0; at < queue->length; at++)
        fingerprint = qs_mix(fingerprint + qs_fingerprint(interner, queue->words[at]));
    return fingerprint;
}

/* The list's entry is published with the record itself, or with a state that holds the number. */
static bool number_part(qs_interner *interner, unsigned part, qs_id id)
{
    const uint32_t number =
        1 + atomic_fetch_add_explicit(&interner->part_counts[part], 1, memory_order_relaxed);
    interner->words[id - 2] = number;
    interner->parts[part][number] = id;
    return number % PART_INSTALMENT || qs_budget_take(interner->budget, PART_INSTALMENT * BYTES_BY_NUMBER);
}

static qs_id write_record(qs_interner *interner, qs_allotment *allotment, qs_kind kind, const wanted *record)
{
    const bool has_fingerprint = kind <= QS_QUEUE;
    const size_t notes = qs_is_leaf(kind) ? QS_LEAF_NOTES : kind != QS_WORDS;
    const size_t prefix = 1 + 2 * (size_t)has_fingerprint + notes;
    if (record->length > LONGEST_RECORD || !reserve(interner, allotment, prefix + record->length))
        return 0;
    const qs_id id = (qs_id)(allotment->next + prefix);
    allotment->next += prefix + record->length;
    uint32_t *words = interner->words + id;
    memcpy(words, record->words, record->length * sizeof *words);
    words[-1] = record->header;
    if (has_fingerprint) {
        const uint64_t fingerprint = kind == QS_QUEUE ? queue_fingerprint(interner, record) : record->hash;
        words[-2] = (uint32_t)(fingerprint >> 32);
        words[-3] = (uint32_t)fingerprint;
    }
    return kind < QS_FIRST_PART || number_part(interner, kind - QS_FIRST_PART, id) ? id : 0;
}

static qs_id insert(qs_interner *interner, qs_allotment *allotment, shard *owner, qs_kind kind,
                    const wanted *record)
{
    index_table *table = atomic_load_explicit(&owner->table, memory_order_relaxed);
    qs_id id = find(interner, table, record);
    if (id)
        return id;
    if (owner->count >= table->size / 4 * 3)
        table = grow(interner->budget, owner, table);
    /* A table that could not grow is used further, since caches give memory back at the next pause. */
    id = owner->count < table->size / 16 * 15 ? write_record(interner, allotment, kind, record) : 0;
    if (id) {
        place(table, record->hash >> 32 << 32 | id);
        owner->count++;
    }
    return id;
}

qs_id qs_interner_add(qs_interner *interner, qs_allotment *allotment, qs_kind kind, const uint32_t *words,
                      size_t length)
{
    const wanted record = {words, length, (uint32_t)length << QS_KIND_BITS | kind,
                           XXH3_64bits_withSeed(words, length * sizeof *words, kind)};
    shard *owner = &interner->shards[record.hash & (interner->shard_count - 1)];
    /* Acquire: a grown table was filled before it was published. */
    qs_id id = find(interner, atomic_load_explicit(&owner->table, memory_order_acquire), &record);
    if (id)
        return id;
    pthread_mutex_lock(&owner->lock);
    id = insert(interner, allotment, owner, kind, &record);
    pthread_mutex_unlock(&owner->lock);
    return id;
}

static inline const index_table *table_for(const qs_interner *interner, uint64_t hash)
{
    return atomic_load_explicit(&interner->shards[hash & (interner->shard_count - 1)].table,
                                memory_order_acquire);
}

uint64_t qs_prefetch_index(const qs_interner *interner, qs_kind kind, const uint32_t *words, size_t length)
{
    const uint64_t hash = XXH3_64bits_withSeed(words, length * sizeof *words, kind);
    const index_table *table = table_for(interner, hash);
    __builtin_prefetch(&table->slots[home_of(table, hash)]);
    return hash;
}

void qs_prefetch_record(const qs_interner *interner, uint64_t hash)
{
    const index_table *table = table_for(interner, hash);
    uint64_t slot;
    for (size_t at = home_of(table, hash);
         (slot = atomic_load_explicit(&table->slots[at], memory_order_relaxed)) && (slot ^ hash) >> 32;)
        at = after(table, at);
    __builtin_prefetch(qs_words(interner, (qs_id)slot));
}
