/* What joins the programs, the command, and the runtime that runs them. */
#ifndef QS_BENCH_SUITE_SUITE_H
#define QS_BENCH_SUITE_SUITE_H

#include "bench/suite/actors.h"

/* The first actor gets this message, so a program numbers its own from 1. */
enum { START };

typedef struct program {
    const char *name;
    const actor_type *first;
    int64_t full_size; /* Each program says what this counts. */
    bool freezes_nodes;
} program;

extern const program pingpong_program, alternate_program, skynet_program, trees_program, treesend_program,
    frozen_program, objmailbox_program, big_program, chameneos_program, fibonacci_program, bank_program,
    dictionary_program, heavyring_program;

/* This is the full size over the divisor, and at least 1. It does not change during a run. */
extern int64_t work_size;

/* A program calls this once, and it stops the clock. */
void finish(int64_t result, int64_t expected);

typedef struct tally {
    int64_t parts, sum;
} tally;

/* Adds one part of a result, and finishes with the sum if it is the last. */
static inline void gather(tally *so_far, int64_t part, int64_t parts, int64_t expected)
{
    so_far->sum += part;
    if (++so_far->parts == parts)
        finish(so_far->sum, expected);
}

typedef struct outcome {
    bool succeeded;
    double longest_pause; /* It is in seconds, and negative if the runtime does not measure it. */
} outcome;

/* Each runtime's run.c defines this. It explains a failure on standard error. */
outcome run_program(const program *chosen, int threads);

#endif
