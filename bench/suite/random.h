/* Random numbers whose state an actor keeps, so that both runtimes are given the same work. */
#ifndef QS_BENCH_SUITE_RANDOM_H
#define QS_BENCH_SUITE_RANDOM_H

#include <stdint.h>

/* The generator is Knuth's MMIX. Its low bits are poor, so they are dropped. */
static inline int random_below(uint64_t *seed, int bound)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (int)(*seed >> 33) % bound;
}

#endif
