/* Turning worlds into vectors, and back. */
#ifndef QS_EXPLORER_STATE_WORLDS_H
#define QS_EXPLORER_STATE_WORLDS_H

#include "explorer/state/decoded.h"
#include "explorer/state/vector.h"

void qs_pack_world(qs_thread *thread, const qs_world *world, qs_vector *vector);

/* A world to read or edit, but not to step or free. It lasts until the thread's pool is reset. */
qs_world *qs_unpack_world(qs_thread *thread, qs_key key);
qs_world *qs_world_in(qs_thread *thread, const qs_vector *vector);

/* A world that may only be read, since it is made of the decoded leaves. It lasts until the next such call,
 * or until the thread's pool is reset. */
const qs_world *qs_world_to_read(qs_thread *thread, qs_decoded *decoded, qs_key key);
/* Likewise. A split queue must be in its two slots. */
const qs_world *qs_vector_to_read(qs_thread *thread, qs_decoded *decoded, const qs_vector *vector);

#endif
