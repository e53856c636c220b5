/* Giving the actors, objects and tokens of a vector other names. */
#ifndef QS_EXPLORER_RENAME_H
#define QS_EXPLORER_RENAME_H

#include "explorer/profile.h"
#include "explorer/vector.h"

/* Only the entries for names that the vector has are read. */
typedef struct qs_renaming {
    uint8_t index[QS_NAMES];          /* the new one. A token's creator is renamed as an actor */
    uint8_t serial[QS_MAX_PROCESSES]; /* by old position; used if the space renames tokens */
} qs_renaming;

/* No component of `from` has a nameless token. */
void qs_rename(qs_worker *worker, const qs_vector *from, const qs_renaming *renaming, qs_vector *to);

#endif
