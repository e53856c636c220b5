/* A radix sort from the lowest digit up. Most bits are the same in all the keys, so the digits skip those. */
#include "explorer/breadth/sort.h"

#include <string.h>

enum { FEW = 48, MANY = 2048, NARROW_DIGIT = 8, WIDE_DIGIT = 10 };

static void insertion_sort(qs_key *keys, size_t count)
{
    for (size_t next = 1; next < count; next++) {
        const qs_key key = keys[next];
        size_t at = next;
        for (; at > 0 && keys[at - 1] > key; at--)
            keys[at] = keys[at - 1];
        keys[at] = key;
    }
}

/* Sorts by one digit, given how often each of its values occurs, and meanwhile counts those of the next
 * digit. */
static void sort_by_digit(const qs_key *from, qs_key *to, size_t count, size_t digits, unsigned shift,
                          size_t *places, unsigned next_shift, size_t *next_counts)
{
    const size_t mask = digits - 1;
    for (size_t digit = 0, total = 0; digit < digits; digit++) {
        const size_t own = places[digit];
        places[digit] = total;
        total += own;
    }
    memset(next_counts, 0, digits * sizeof *next_counts);
    for (size_t at = 0; at < count; at++) {
        const qs_key key = from[at];
        to[places[key >> shift & mask]++] = key;
        next_counts[key >> next_shift & mask]++;
    }
}

static qs_key *radix_sort(qs_key *keys, qs_key *spare, size_t count)
{
    const size_t digits = (size_t)1 << (count < MANY ? NARROW_DIGIT : WIDE_DIGIT);
    size_t counts[2][1 << WIDE_DIGIT];
    qs_key varying = 1;
    memset(counts[0], 0, digits * sizeof **counts);
    for (size_t at = 0; at < count; at++) {
        varying |= keys[at] ^ keys[0];
        counts[0][keys[at] & (digits - 1)]++;
    }
    for (unsigned pass = 0, shift = 0; varying; pass++) {
        varying &= ~((qs_key)(digits - 1) << shift);
        const unsigned next_shift = varying ? (unsigned)__builtin_ctzll(varying) : 0;
        sort_by_digit(keys, spare, count, digits, shift, counts[pass % 2], next_shift,
                      counts[(pass + 1) % 2]);
        shift = next_shift;
        qs_key *sorted = spare;
        spare = keys;
        keys = sorted;
    }
    return keys;
}

qs_key *qs_sort_distinct(qs_key *keys, qs_key *spare, size_t *count)
{
    const size_t total = *count;
    if (total <= FEW)
        insertion_sort(keys, total);
    else
        keys = radix_sort(keys, spare, total);
    size_t distinct = 0;
    qs_key previous = 0;
    for (size_t at = 0; at < total; at++) {
        const qs_key key = keys[distinct] = keys[at];
        distinct += key != previous;
        previous = key;
    }
    *count = distinct;
    return keys;
}
