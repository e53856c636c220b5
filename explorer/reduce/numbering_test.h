/* Two reductions give tokens new numbers. When a changed protocol only inherits them, nobody has said that
 * its new rules ignore those numbers, so they are tried with many: each small one, and those at which a
 * counter is likely to wrap. */
#ifndef QS_EXPLORER_REDUCE_NUMBERING_TEST_H
#define QS_EXPLORER_REDUCE_NUMBERING_TEST_H

#include "explorer/steps/system.h"

/* Starts as {0}, but for `changed_rules`. All threads share it. */
typedef struct qs_numbering_test {
    uint64_t changed_rules; /* QS_RULE_BIT of each */
    atomic_size_t tried;
} qs_numbering_test;

/* Gives up with QS_BAD_INPUT if a rule does something else in the situation when its tokens have other
 * numbers. It resets the thread's pool. */
void qs_test_numberings(qs_numbering_test *test, qs_system *system, qs_stepper *stepper,
                        qs_situation_ids ids);

#endif
