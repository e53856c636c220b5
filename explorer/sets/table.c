#include "explorer/sets/table.h"

#include <stdlib.h>

enum { FIRST_BITS = 6 };

static size_t bytes_of(const qs_table *table)
{
    return sizeof(qs_table_entry) << table->bits;
}

static void grow(qs_thread *thread, qs_table *table)
{
    qs_table larger = {NULL, table->count, table->entries ? table->bits + 1 : FIRST_BITS};
    larger.entries = qs_budget_allocate(&thread->space->budget, bytes_of(&larger));
    if (!larger.entries)
        qs_out_of_memory(&thread->pool);
    for (size_t at = 0; table->entries && at < (size_t)1 << table->bits; at++)
        if (table->entries[at].answer)
            *qs_table_place(&larger, table->entries[at].key, table->entries[at].tag) = table->entries[at];
    qs_table_free(&thread->space->budget, table);
    *table = larger;
}

uint32_t qs_table_add(qs_thread *thread, qs_table *table, uint64_t key, uint32_t tag, uint32_t answer)
{
    if (!table->entries || table->count >= ((size_t)1 << table->bits) / 8 * 5)
        grow(thread, table);
    qs_table_entry *entry = qs_table_place(table, key, tag);
    table->count += !entry->answer;
    *entry = (qs_table_entry){key, tag, answer + 1};
    return answer;
}

void qs_table_free(qs_budget *budget, qs_table *table)
{
    qs_budget_free(budget, table->entries, bytes_of(table));
    *table = (qs_table){0};
}

void qs_array_grow(qs_thread *thread, qs_buffer *array, size_t item_size, size_t more)
{
    qs_budget *budget = &thread->space->budget;
    const size_t count = array->count + more, bytes = (count + count / 2 + 16) * item_size;
    if (count >= UINT32_MAX || !qs_budget_take(budget, bytes - array->bytes))
        qs_out_of_memory(&thread->pool);
    void *items = realloc(array->items, bytes);
    if (!items) {
        qs_budget_give(budget, bytes - array->bytes);
        qs_out_of_memory(&thread->pool);
    }
    *array = (qs_buffer){items, array->count, bytes};
}

void qs_array_free(qs_budget *budget, qs_buffer *array)
{
    qs_budget_give(budget, array->bytes);
    free(array->items);
    *array = (qs_buffer){0};
}
