/* One breadth-first search, level by level. A state's properties are decided when it is expanded. */
#ifndef QS_EXPLORER_SEARCH_H
#define QS_EXPLORER_SEARCH_H

#include "explorer/visited.h"
#include "explorer/worker.h"

/* The best of some states, by an order that does not depend on timing. */
typedef struct qs_choice {
    qs_key key; /* 0 while there is none */
    uint64_t rank, fingerprint;
} qs_choice;

typedef enum qs_stop { QS_NOT_STOPPED, QS_BY_MEMORY, QS_BY_TIME, QS_BY_INTERRUPT } qs_stop;

/* Where one rank stands, or the whole search. */
typedef struct qs_standing {
    bool has_work; /* left in this level */
    uint64_t states, bytes_sent;
    size_t peak_bytes;
    qs_choice choice;
    qs_tally tally;
} qs_standing;

typedef struct qs_foreign {
    qs_key key;
    unsigned owner;
} qs_foreign;

typedef struct qs_hand {
    qs_worker worker;
    size_t added; /* how many of `worker.found` are in the table */
    size_t expanded;
    qs_buffer foreign; /* of qs_foreign: successors that belong to other ranks */
    qs_choice choice;  /* a violation, ranked by property; or a parent */
    bool failed;
} qs_hand;

typedef struct qs_search {
    qs_space space;
    qs_visited visited;
    const qs_check_options *options;
    qs_crew *crew;
    qs_hand *hands;
    unsigned threads;
    struct qs_cluster *cluster;

    qs_buffer levels;   /* of size_t: where each level ends in the log. The last is being expanded */
    qs_buffer promised; /* the same, as a checkpoint from other code has them */
    uint64_t states, states_in_levels; /* over all ranks: found so far, and up to the last level's end */
    size_t resumed;                    /* states taken from the checkpoint */
    qs_tally before_level;             /* as it was when the last level began, if that was in this run */
    bool began_level;

    size_t state_cap; /* unless 0, no level is begun past this many states */
    double started, pause_at, save_at;
    qs_stop stopped_by;
    qs_choice violation;
    qs_buffer loop; /* of qs_key: for `settles`, a cycle that starts at the violation */

    _Alignas(64) atomic_size_t cursor; /* the next state to expand */
    _Alignas(64) atomic_bool pausing;
    atomic_bool violated;
} qs_search;

/* Both are false on an error, and running out of memory is one. Close the search in any case. */
bool qs_search_open(qs_search *search, const qs_model *model, const qs_check_options *options,
                    unsigned reductions, double started, qs_error *error);
/* Runs until no state is left, a level has a violation, or `stopped_by` says why not. */
bool qs_search_run(qs_search *search, qs_error *error);
void qs_search_close(qs_search *search);

/* Of this rank. */
qs_tally qs_search_tally(const qs_search *search);

/* The state of that level, first by fingerprint, of which `child` is a successor. */
bool qs_search_parent(qs_search *search, size_t level, qs_key child, qs_key *parent, qs_error *error);

/* Runs `work` on the first hand's worker, under its pool's guard. */
bool qs_search_alone(qs_search *search, void (*work)(void *context), void *context, qs_error *error);

/* Reports progress, and sets `stopped_by` if time is up or the user has interrupted. */
void qs_search_look_up(qs_search *search);

void qs_consider(qs_choice *best, qs_choice candidate);

static inline size_t qs_level_end(const qs_search *search, size_t level)
{
    return ((const size_t *)search->levels.items)[level];
}

static inline size_t qs_level_start(const qs_search *search, size_t level)
{
    return level ? qs_level_end(search, level - 1) : 0;
}

static inline size_t qs_last_level(const qs_search *search)
{
    return search->levels.count - 1;
}

#endif
