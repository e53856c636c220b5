/* Erasing the state that a protocol declares cannot matter. */
#ifndef QS_EXPLORER_DEAD_H
#define QS_EXPLORER_DEAD_H

#include "explorer/vector.h"

/* As qs_pack_process, after the protocol's `forget` if that is in force. */
qs_id qs_pack_live_state(qs_worker *worker, qs_ref self, const qs_process *process);

void qs_forget_dead_state(qs_worker *worker, qs_vector *vector);

#endif
