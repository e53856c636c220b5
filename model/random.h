/* A small seeded generator (SplitMix64), so that every random run can be repeated. */
#ifndef QS_MODEL_RANDOM_H
#define QS_MODEL_RANDOM_H

#include <stdint.h>

/* A bijection on 64 bits in which every input bit affects every output bit. */
static inline uint64_t qs_mix(uint64_t value)
{
    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9U;
    value = (value ^ value >> 27) * 0x94d049bb133111ebU;
    return value ^ value >> 31;
}

static inline uint64_t qs_random(uint64_t *state)
{
    return qs_mix(*state += 0x9e3779b97f4a7c15U);
}

static inline uint64_t qs_random_below(uint64_t *state, uint64_t limit)
{
    return qs_random(state) % limit;
}

#endif
