/* A run is a sorted list of distinct keys, packed to about three bytes each. It never changes.
 *   1. It is a row of segments, and each segment is one blob, so any of them can be on disk.
 *   2. A segment is a row of blocks. A block has its first key whole, and each other as its distance from the
 * one before, in as few bytes as that needs. */
#ifndef QS_EXPLORER_BREADTH_RUNS_H
#define QS_EXPLORER_BREADTH_RUNS_H

#include "explorer/breadth/storage.h"
#include "explorer/state/key.h"

enum { QS_BLOCK_KEYS = 16, QS_SEGMENT_BLOCKS = 256, QS_SEGMENT_KEYS = QS_BLOCK_KEYS * QS_SEGMENT_BLOCKS };

typedef struct qs_segment {
    qs_key first;
    size_t count;
    qs_blob blob;
} qs_segment;

typedef struct qs_run {
    size_t count, segment_count;
    qs_key last;
    qs_segment segments[];
} qs_run;

/* One thread's room for working on runs. Every function that takes one gives up on its pool. */
typedef struct qs_run_tools {
    qs_storage *storage;
    qs_pool *pool;
    qs_run *unfinished;       /* is kept here so that it is freed if the work is given up */
    const qs_segment *loaded; /* whose blob is in `blob`, or NULL. Only qs_unpack_blocks relies on it */
    qs_key inputs[2][QS_SEGMENT_KEYS], output[QS_SEGMENT_KEYS];
    _Alignas(8) unsigned char blob[QS_LARGEST_BLOB];
} qs_run_tools;

/* NULL if memory ran out. */
qs_run_tools *qs_run_tools_new(qs_storage *storage, qs_pool *pool);
void qs_run_tools_free(qs_run_tools *tools);

static inline size_t qs_blocks_in(const qs_segment *segment)
{
    return (segment->count + QS_BLOCK_KEYS - 1) / QS_BLOCK_KEYS;
}

/* A run for a level. There is at least one key, and they are sorted and distinct. */
qs_run *qs_pack_run(qs_run_tools *tools, const qs_key *keys, size_t count);
/* A run for a tier. The two have no key in common. */
qs_run *qs_merge_runs(qs_run_tools *tools, const qs_run *left, const qs_run *right);
void qs_run_free(qs_storage *storage, qs_run *run);

/* Unpacks the blocks from `first` up to `end` into `keys`, which has room for whole blocks. Returns the
 * number of keys. */
size_t qs_unpack_blocks(qs_run_tools *tools, const qs_segment *segment, size_t first, size_t end,
                        qs_key *keys);

/* Removes from sorted keys those that the run has, and returns how many are left. */
size_t qs_subtract_run(qs_run_tools *tools, const qs_run *run, qs_key *keys, size_t count);

#endif
