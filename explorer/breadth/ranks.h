/* One search over several ranks. A state belongs to the rank that its fingerprint names. The ranks work alone
 * between exchanges, at which each tells all the others its status, and hands over their states.
 *   1. Every decision that the ranks must share is taken from an exchange.
 *   2. A rank that fails says so at its next exchange, whichever that is. It is then the last for all. */
#ifndef QS_EXPLORER_BREADTH_RANKS_H
#define QS_EXPLORER_BREADTH_RANKS_H

#include "explorer/breadth/status.h"

typedef struct qs_ranks qs_ranks;

/* The task has a network. NULL on failure. */
qs_ranks *qs_ranks_open(const qs_task *task, qs_error *error);
void qs_ranks_close(qs_ranks *ranks, qs_budget *budget);

typedef struct qs_foreign_state {
    qs_key key;
    unsigned owner;
} qs_foreign_state;

/* Moves the states of other ranks from `keys`, from the index `first` on, to `foreign`. Any thread may call
 * it. */
void qs_set_aside_foreign(const qs_ranks *ranks, qs_thread *thread, qs_buffer *keys, size_t first,
                          qs_buffer *foreign);
/* Takes such states for the next exchange, and empties the buffer. */
void qs_ranks_post(qs_ranks *ranks, qs_thread *thread, qs_buffer *foreign);

/* Replaces this rank's status with that of the whole search, and appends the states from other ranks to
 * `received`. If `thread` is NULL this rank has failed: `error` is why, and all ranks fail with it. */
bool qs_ranks_exchange(qs_ranks *ranks, qs_thread *thread, qs_status *status, qs_buffer *received,
                       qs_error *error);

#endif
