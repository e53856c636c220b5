/* A search of sets can find more states than 64 bits can count. */
#ifndef QS_EXPLORER_SUPPORT_COUNT_H
#define QS_EXPLORER_SUPPORT_COUNT_H

#include <stdint.h>

__extension__ typedef unsigned __int128 qs_count128;

/* The count, or else the largest number that JSON readers and SQLite take as an integer. */
static inline uint64_t qs_capped(qs_count128 count)
{
    return count < INT64_MAX ? (uint64_t)count : INT64_MAX;
}

#endif
