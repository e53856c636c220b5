/* What random runs have covered. A local situation is here a rule, with the state of the process that took it
 * and the message that it took. An outcome is much coarser: the rule, how many messages it sent, how much it
 * collected, and its witnesses. Runs that have rare outcomes are the ones that are thought to pay. */
#ifndef QS_EXPLORER_RANDOM_COVERAGE_H
#define QS_EXPLORER_RANDOM_COVERAGE_H

#include "model/step.h"

enum { QS_OUTCOME_BITS = 12, QS_OUTCOMES = 1 << QS_OUTCOME_BITS, QS_SKETCH_BITS = 14 };

/* Starts as {0}. It estimates how many distinct hashes it was given, within about one percent, by
 * HyperLogLog. */
typedef struct qs_sketch {
    uint8_t ranks[1 << QS_SKETCH_BITS];
} qs_sketch;

void qs_sketch_join(qs_sketch *sum, const qs_sketch *more);
uint64_t qs_sketch_estimate(const qs_sketch *sketch);

/* Call it before the step is taken. `bytes` is scratch memory. */
void qs_note_situation(qs_sketch *sketch, qs_text *bytes, const qs_world *world, const qs_step *step);

/* `*history` starts as 0 in each branch of a run. With it, an outcome that collects several things is told
 * apart by how many such came before. */
unsigned qs_outcome_number(const qs_step *step, const qs_outcome *outcome, uint64_t *history);

#endif
