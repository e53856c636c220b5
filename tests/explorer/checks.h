/* Running the explorer in tests. */
#ifndef QS_TESTS_EXPLORER_CHECKS_H
#define QS_TESTS_EXPLORER_CHECKS_H

#include "explorer/driver/details.h"

/* `line` is as after `quiesce check`: "mac --actors 3". */
qs_model model_from(const char *line);

/* An error fails the test. */
qs_report checked(const qs_model *model, qs_check_options options);
qs_report checked_by(qs_engine engine, const qs_model *model, qs_check_options options);
/* The check must end in an error that has these words. */
void assert_refused(const qs_model *model, qs_check_options options, const char *words);

/* The world after the first `count` steps, each of which must be enabled. */
qs_world *world_after(const qs_model *model, const qs_steps *path, size_t count);
/* The report's path must be a run of the exact model that breaks the report's property. */
void assert_real_violation(const qs_model *model, const qs_report *report);
/* The same verdict, counts and path. It frees `actual`. */
void assert_same_report(const qs_report *expected, qs_report actual);

/* A built-in protocol with bounds, delivery, variant and faults near its defaults. */
qs_model random_model(uint64_t *random);

typedef struct table_row {
    char line[256], verdict[16], states[24], depth[8], steps[8];
} table_row;

enum { MOST_TABLE_ROWS = 128 };
/* Reads tests/expected.tsv, and returns the number of rows. */
size_t read_expected(table_row *rows);

#endif
