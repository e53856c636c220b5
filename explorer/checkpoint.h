/* A search on disk. docs/architecture.md gives the format. */
#ifndef QS_EXPLORER_CHECKPOINT_H
#define QS_EXPLORER_CHECKPOINT_H

#include "explorer/search.h"

enum { QS_CHECKPOINT_VERSION = 1 };

/* Fills a search that has no states yet, if the file exists and this very code wrote it. A file from other
 * code gives only `search->promised`: its rules may differ, so its states are not trusted. Other options, and
 * damage, are errors. */
bool qs_checkpoint_read(qs_search *search, qs_error *error);

/* Replaces the file in one step. `whole_levels` leaves out the work done on the last level, which is needed
 * if some of it was lost. */
bool qs_checkpoint_write(qs_search *search, bool whole_levels, qs_error *error);

/* Call it when a level is done. It fails if the search has not gone as `search->promised`. */
bool qs_checkpoint_compare(const qs_search *search, qs_error *error);

#endif
