#include "traces/conform/rows.h"
#include "model/value.h"

static void begin_row(qs_rows *rows)
{
    const qs_envelope *items = rows->sent->items;
    const int kind = qs_message_kind_of(items[rows->first].message);
    rows->is_sorted = true;
    for (rows->end++; rows->end < rows->sent->count && qs_message_kind_of(items[rows->end].message) == kind;
         rows->end++)
        rows->is_sorted &= items[rows->end - 1].to <= items[rows->end].to;
}

size_t qs_next_to_leave(qs_rows *rows, qs_ref to)
{
    const qs_envelope *items = rows->sent->items;
    if (rows->first == rows->end)
        begin_row(rows);
    size_t low = rows->first, high = rows->end;
    while (rows->is_sorted && low < high) {
        const size_t middle = (low + high) / 2;
        if (items[middle].to < to)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < rows->end && (!rows->is_sorted || items[low].to == to); low++)
        if (items[low].to == to && !rows->has_left[low])
            return low;
    return rows->first;
}

void qs_let_leave(qs_rows *rows, size_t position)
{
    rows->has_left[position] = true;
    rows->count++;
    while (rows->first < rows->end && rows->has_left[rows->first])
        rows->first++;
}
