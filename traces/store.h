/* The SQLite store; docs/formats.md has its schema.
 *   1. A run and its trace are written in one transaction, so a crash or a full disk leaves all or nothing.
 *   2. Nothing is written to a file until it is known to be empty, or a store of this version.
 *   3. Nothing stored is ever changed. */
#ifndef QS_TRACES_STORE_H
#define QS_TRACES_STORE_H

#include "traces/json.h"

#include <stdint.h>

enum { QS_STORE_VERSION = 1 };

typedef struct qs_run_record {
    const char *command; /* "check" */
    const char *protocol, *arguments, *verdict;
    const char *reductions; /* may be NULL */
    uint64_t states, depth;
    double seconds;
    const json_t *options;
    const json_t *trace; /* may be NULL */
} qs_run_record;

/* Fails with QS_BAD_INPUT if the file is no store, or a newer one. A missing file passes. */
bool qs_store_accepts(const char *path, qs_error *error);

/* Creates the store if need be. `*trace_id` is 0 if there is no trace. */
bool qs_store_add(const char *path, const qs_run_record *run, int64_t *trace_id, qs_error *error);

json_t *qs_store_trace(const char *path, int64_t id, qs_error *error);
/* An array, oldest first. A missing store has no runs. */
json_t *qs_store_runs(const char *path, qs_error *error);

#endif
