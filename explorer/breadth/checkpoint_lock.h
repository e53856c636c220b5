/* Keeping a checkpoint to one search at a time. Each save replaces the checkpoint, so the lock is on another
 * file, FILE.lock. The kernel releases it if the process is killed. */
#ifndef QS_EXPLORER_BREADTH_CHECKPOINT_LOCK_H
#define QS_EXPLORER_BREADTH_CHECKPOINT_LOCK_H

#include "model/error.h"

/* Starts as {0}. */
typedef struct qs_checkpoint_lock {
    char *path; /* NULL unless it is held */
    int descriptor;
} qs_checkpoint_lock;

/* Fails if another search holds it, or if no checkpoint could ever be written there. */
bool qs_lock_checkpoint(qs_checkpoint_lock *lock, const char *checkpoint, qs_error *error);
void qs_unlock_checkpoint(qs_checkpoint_lock *lock);

#endif
