/* Saving a search, and resuming it. docs/formats.md gives the format, under "Checkpoints".
 *   1. States are trusted only if this very build wrote them, with the same rules and the same claims.
 *   2. A file from the same build and other rules is refused.
 *   3. Of a file from another build, or one without --verify for a search with it, only the sizes of
 *      the levels are used. The search starts again, and must find those sizes. */
#ifndef QS_EXPLORER_BREADTH_CHECKPOINT_H
#define QS_EXPLORER_BREADTH_CHECKPOINT_H

#include "explorer/breadth/workers.h"

/* Takes from `*claims` the reductions that the task's checkpoint does not rest on, so that the levels can be
 * compared; and its views and screen too, if it can be trusted. `*will_resume` tells whether it can. */
bool qs_checkpoint_claims(const qs_task *task, unsigned *claims, bool *will_resume, qs_error *error);

/* Fills a search that has no states yet, and opens its last level. If the file is from another build, it
 * fills `expected_ends` with the number of states up to the end of each level instead. */
bool qs_checkpoint_read(qs_search *search, qs_buffer *expected_ends, qs_error *error);

/* Replaces the file in one step. Every successor has been merged, unless `tally_before_level` is given: the
 * work that was done on the last level is then left out. */
bool qs_checkpoint_write(qs_search *search, const qs_tally *tally_before_level, qs_error *error);

#endif
