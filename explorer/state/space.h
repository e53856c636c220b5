/* The values that the states of one search are made of. All its threads share this. */
#ifndef QS_EXPLORER_STATE_SPACE_H
#define QS_EXPLORER_STATE_SPACE_H

#include "explorer/state/interner.h"
#include "explorer/support/cache.h"

typedef struct qs_space {
    qs_layout layout;
    qs_budget budget;
    qs_interner interner;
    qs_caches caches; /* of every layer, so that they are tidied together */
    qs_cache *queue_edits, *reached_objects, *renamings;
    unsigned reserved_notes;
} qs_space;

/* False if memory ran out. Free the space in any case. */
bool qs_space_init(qs_space *space, const qs_layout *layout, size_t memory, bool expects_little,
                   unsigned threads);
void qs_space_free(qs_space *space);

/* Frees what has been outgrown. No other thread may be using the space. */
void qs_space_tidy(qs_space *space);

/* Gives a higher layer one of every leaf's notes, for qs_note. All together may take QS_LEAF_NOTES - 1. */
unsigned qs_reserve_note(qs_space *space);

#endif
