/* Giving the actors, objects and tokens of a vector other names. */
#ifndef QS_EXPLORER_STATE_RENAME_H
#define QS_EXPLORER_STATE_RENAME_H

#include "explorer/state/profile.h"
#include "explorer/state/vector.h"

/* Only the entries for names that the vector has are read. */
typedef struct qs_renaming {
    uint8_t index[QS_NAMES];          /* the new one. A token's creator is renamed as an actor */
    uint8_t serial[QS_MAX_PROCESSES]; /* by old position; used if the space renames tokens */
} qs_renaming;

/* No component has a nameless token. */
qs_id qs_rename_component(qs_thread *thread, qs_id component, const qs_renaming *renaming);
void qs_rename(qs_thread *thread, const qs_vector *from, const qs_renaming *renaming, qs_vector *to);

#endif
