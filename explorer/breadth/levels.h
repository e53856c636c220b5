/* The states found, by their distance from the first. Each level is a list of runs. The last finished level
 * is the one that is being expanded, and the runs after it belong to the next. */
#ifndef QS_EXPLORER_BREADTH_LEVELS_H
#define QS_EXPLORER_BREADTH_LEVELS_H

#include "explorer/breadth/runs.h"

typedef struct qs_level_end {
    size_t runs, states; /* in this level and all before it */
} qs_level_end;

/* Starts as {0}. */
typedef struct qs_levels {
    qs_buffer runs; /* of pointers to the qs_run, which it owns */
    qs_buffer ends; /* of qs_level_end */
    size_t states;
} qs_levels;

/* It takes the run over only if it returns. */
void qs_levels_add_run(qs_levels *levels, qs_pool *pool, qs_run *run);
void qs_finish_level(qs_levels *levels, qs_pool *pool);
void qs_levels_free(qs_levels *levels, qs_storage *storage);

/* The number of states up to the end of a finished level. */
static inline size_t qs_states_through(const qs_levels *levels, size_t level)
{
    return QS_ITEM(&levels->ends, qs_level_end, level).states;
}

enum { QS_MOST_TAKEN = 512 };

/* Hands out one level's states to any number of threads. Starts as {0}. */
typedef struct qs_level_reader {
    qs_buffer segments;
    size_t blocks, states;
    _Alignas(64) atomic_size_t next_block;
} qs_level_reader;

/* `level` may be the unfinished one. */
void qs_level_open(qs_level_reader *reader, qs_pool *pool, const qs_levels *levels, size_t level);
void qs_level_reader_free(qs_level_reader *reader);

/* Puts the next states in `keys`, which has room for QS_MOST_TAKEN, and returns how many. It is 0 at the end.
 * It leaves some for each of `threads` - 1 others. */
size_t qs_level_take(qs_level_reader *reader, qs_run_tools *tools, unsigned threads, qs_key *keys);

static inline bool qs_level_has_more(const qs_level_reader *reader)
{
    return atomic_load(&reader->next_block) < reader->blocks;
}

/* How many states have been handed out. */
size_t qs_level_position(const qs_level_reader *reader);
/* Passes over the first states, which are those of some whole runs. */
void qs_level_skip(qs_level_reader *reader, size_t states);

#endif
