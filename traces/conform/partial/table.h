/* A hash table from words to words, in a pool. A qs_map is a sorted array, and too slow to grow this large.
 */
#ifndef QS_TRACES_CONFORM_PARTIAL_TABLE_H
#define QS_TRACES_CONFORM_PARTIAL_TABLE_H

#include "model/pool.h"

#include <stdint.h>

/* Starts as {0}. No key is 0, and a key that was never put has the value 0. */
typedef struct qs_word_table {
    struct qs_word_pair {
        uint64_t key, value;
    } * slots;
    size_t count, room;
} qs_word_table;

uint64_t qs_word_at(const qs_word_table *table, uint64_t key);
void qs_put_word(qs_pool *pool, qs_word_table *table, uint64_t key, uint64_t value);

static inline uint64_t qs_pair_key(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

#endif
