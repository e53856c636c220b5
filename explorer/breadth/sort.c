/* A radix sort from the lowest digit up. Most bits are the same in all the keys, so the digits skip those. */
#include "explorer/breadth/sort.h"

#include <string.h>

enum { FEW = 48, MANY = 2048, NARROW_DIGIT = 7, WIDE_DIGIT = 11 };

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

static void sort_by_digit(const qs_key *from, qs_key *to, size_t count, unsigned shift, unsigned bits)
{
    size_t places[1 << WIDE_DIGIT];
    const size_t digits = (size_t)1 << bits, mask = digits - 1;
    memset(places, 0, digits * sizeof *places);
    for (size_t at = 0; at < count; at++)
        places[from[at] >> shift & mask]++;
    for (size_t digit = 0, total = 0; digit < digits; digit++) {
        const size_t own = places[digit];
        places[digit] = total;
        total += own;
    }
    for (size_t at = 0; at < count; at++)
        to[places[from[at] >> shift & mask]++] = from[at];
}

qs_key *qs_sort_distinct(qs_key *keys, qs_key *spare, size_t *count)
{
    const size_t total = *count;
    const unsigned bits = total < MANY ? NARROW_DIGIT : WIDE_DIGIT;
    qs_key varying = 0;
    for (size_t at = 1; at < total && total > FEW; at++)
        varying |= keys[at] ^ keys[0];
    if (total <= FEW)
        insertion_sort(keys, total);
    while (varying) {
        const unsigned shift = (unsigned)__builtin_ctzll(varying);
        sort_by_digit(keys, spare, total, shift, bits);
        varying &= ~((((qs_key)1 << bits) - 1) << shift);
        qs_key *sorted = spare;
        spare = keys;
        keys = sorted;
    }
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
