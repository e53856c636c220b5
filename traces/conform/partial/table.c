#include "traces/conform/partial/table.h"
#include "model/random.h"

static struct qs_word_pair *slot_of(const qs_word_table *table, uint64_t key)
{
    size_t at = qs_mix(key) & (table->room - 1);
    while (table->slots[at].key && table->slots[at].key != key)
        at = (at + 1) & (table->room - 1);
    return &table->slots[at];
}

uint64_t qs_word_at(const qs_word_table *table, uint64_t key)
{
    return table->room ? slot_of(table, key)->value : 0;
}

void qs_put_word(qs_pool *pool, qs_word_table *table, uint64_t key, uint64_t value)
{
    if (2 * table->count >= table->room) {
        const qs_word_table old = *table;
        table->room = old.room ? 2 * old.room : 64;
        table->slots = qs_pool_take(pool, table->room * sizeof *table->slots);
        for (size_t at = 0; at < old.room; at++)
            if (old.slots[at].key)
                *slot_of(table, old.slots[at].key) = old.slots[at];
        qs_pool_give(pool, old.slots, old.room * sizeof *old.slots);
    }
    struct qs_word_pair *slot = slot_of(table, key);
    table->count += !slot->key;
    *slot = (struct qs_word_pair){key, value};
}
