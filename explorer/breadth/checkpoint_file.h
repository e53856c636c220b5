/* The framing of a checkpoint, and its summary. docs/formats.md gives the format. */
#ifndef QS_EXPLORER_BREADTH_CHECKPOINT_FILE_H
#define QS_EXPLORER_BREADTH_CHECKPOINT_FILE_H

#include "explorer/expand/result.h"

#include <stdio.h>

enum { QS_CHECKPOINT_VERSION = 3 };

typedef struct qs_checkpoint_summary {
    qs_identity identity; /* is 0 in a file of version 1 */
    unsigned claims;
    bool is_verified; /* the claims were tested on every state */
    size_t states;
    size_t expanded; /* how many of the last level's states */
    qs_tally tally;
    qs_buffer level_ends; /* of size_t: the number of states up to the end of each finished level */
} qs_checkpoint_summary;

/* Starts with its first two members set. Every function that takes one gives up on its pool. */
typedef struct qs_checkpoint_file {
    FILE *file;
    qs_pool *pool;
    uint64_t hash; /* of the blocks so far, so that none can be left out or moved */
} qs_checkpoint_file;

void qs_write_checkpoint_head(qs_checkpoint_file *out, const char *question,
                              const qs_checkpoint_summary *summary);
void qs_write_checkpoint_block(qs_checkpoint_file *out, const void *bytes, size_t length);
void qs_finish_checkpoint(qs_checkpoint_file *out);

/* It refuses a file that asks another question. The caller frees `summary->level_ends`. */
void qs_read_checkpoint_head(qs_checkpoint_file *in, const char *question, qs_checkpoint_summary *summary);
/* The block lasts until the pool is reset. An empty one is the last. */
const void *qs_read_checkpoint_block(qs_checkpoint_file *in, size_t *length);
/* Gives up, and calls the file damaged, unless the condition is true. */
void qs_require_undamaged(const qs_checkpoint_file *in, bool is_sound);

#endif
