/* One transaction on the store's file. */
#ifndef QS_TRACES_STORE_FILE_H
#define QS_TRACES_STORE_FILE_H

#include "traces/store.h"

#include <sqlite3.h>

/* The caller sets the first two members, and zeroes the rest. */
typedef struct qs_store_file {
    const char *path;
    qs_error *error;
    sqlite3 *db;
    bool is_empty;
    bool is_unmarked; /* it has the tables, but no version, as a restored dump does */
    double waits_since;
    const char *sql; /* of the latest query, which is kept prepared */
    sqlite3_stmt *statement;
} qs_store_file;

/* A writer finds the tables there. Close the file in any case, which rolls back what was not committed. */
bool qs_open_store(qs_store_file *file, bool for_writing);
bool qs_commit_store(qs_store_file *file);
void qs_close_store(qs_store_file *file);

/* Takes a row as an object, and is false after it has set the file's error. */
typedef bool qs_row_taker(void *context, json_t *row);

/* Runs a statement with the array's values bound, and frees the array. `take` may be NULL. */
bool qs_query_store(qs_store_file *file, const char *sql, json_t *values, qs_row_taker *take, void *context);
/* A query's rows, as an array. */
json_t *qs_store_rows(qs_store_file *file, const char *sql, json_t *values);

#endif
