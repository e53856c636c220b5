/* Building models in tests. Any failure fails the test. */
#ifndef QS_TESTS_SUPPORT_MODELS_H
#define QS_TESTS_SUPPORT_MODELS_H

#include "model/step.h"

/* Every protocol of the product; ends with NULL. */
extern const qs_spec *const built_in[];
const qs_spec *find_built_in(const char *name, qs_error *error);

/* `options` is as on the command line: "--actors 3 --crash". */
qs_model model_of(const qs_spec *spec, const char *options);

/* How many cases a seeded sweep draws: the number in QUIESCE_SWEEP, or else `usual`. */
size_t sweep_size(size_t usual);
/* The same for a sweep whose cases are whole searches. Under AddressSanitizer it draws a third as many. */
size_t slow_sweep_size(size_t usual);

/* What a breadth-first search over whole worlds finds. It shares no code with explorer/, and is its oracle.
 */
typedef struct plain_result {
    uint64_t states, transitions;
    size_t depth;
    uint32_t violated; /* the properties that are false somewhere at `depth`, where the search then stopped */
    uint64_t fired[QS_MAX_RULES + QS_COMMON_RULES];
    uint32_t witnesses;
} plain_result;

plain_result plain_search(const qs_model *model);

#endif
