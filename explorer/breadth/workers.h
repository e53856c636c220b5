/* The threads of a breadth-first search, and all that they work on. */
#ifndef QS_EXPLORER_BREADTH_WORKERS_H
#define QS_EXPLORER_BREADTH_WORKERS_H

#include "explorer/breadth/ranks.h"
#include "explorer/breadth/visited.h"
#include "explorer/expand/expander.h"
#include "explorer/support/thread_pool.h"

typedef struct qs_worker {
    qs_expander expander;
    qs_merger merger;
    qs_buffer foreign; /* of qs_foreign_state */
    qs_chosen_state chosen;
    bool has_failed; /* its thread has the error */
} qs_worker;

typedef struct qs_search {
    const qs_task *task;
    qs_state_graph graph;
    qs_storage storage;
    qs_visited visited;
    qs_levels levels;
    qs_level_reader level; /* the one that is being gone through */

    qs_thread_pool *pool;
    qs_worker *workers;
    unsigned worker_count;
    qs_ranks *ranks;                     /* NULL without a network */
    _Alignas(64) atomic_bool is_pausing; /* asks every worker to end its job soon */
} qs_search;

/* Running out of memory is an error here. Close the search in any case. */
bool qs_search_open(qs_search *search, const qs_task *task, qs_error *error);
void qs_search_close(qs_search *search);

typedef void qs_work(qs_search *search, qs_worker *worker, void *context);

/* Runs the work on every worker at once, or on the first alone, each under its pool's guard. It is false if
 * one gave up. Any other error outranks running out of memory. */
bool qs_run_on_all(qs_search *search, qs_work *work, void *context, qs_error *error);
bool qs_run_on_first(qs_search *search, qs_work *work, void *context, qs_error *error);
/* One or the other, since a few states are not worth waking the other threads for. */
bool qs_run_on_level(qs_search *search, qs_work *work, void *context, qs_error *error);

/* Makes `search->level` read that level from its start. */
bool qs_search_open_level(qs_search *search, size_t level, qs_error *error);

/* Offers the worker's successors to the visited set: all of them, or only whole batches. */
void qs_offer_successors(qs_search *search, qs_worker *worker, bool all);
/* Adds to the unfinished level every successor so far that is new. */
bool qs_search_merge(qs_search *search, qs_error *error);

/* Frees the visited set, so that there is memory for what comes after the search. The levels stay. */
void qs_search_drop_visited(qs_search *search);

/* Of this rank. It has no choice, and no work. */
qs_status qs_search_status(const qs_search *search);

/* With several ranks, replaces the status with that of them all, and trades states. `is_well` is false if
 * this rank has failed with `error`. The result is false if any has. */
bool qs_search_agree(qs_search *search, bool is_well, qs_status *status, qs_error *error);

#endif
