#include "explorer/dead.h"

qs_id qs_pack_live_state(qs_worker *worker, qs_ref self, const qs_process *process)
{
    if (worker->space->forget && self != QS_SERVICE) {
        qs_host host = qs_lone_host(worker, self);
        worker->space->forget(&host, process->state);
    }
    return qs_pack_process(worker, self, process);
}

void qs_forget_dead_state(qs_worker *worker, qs_vector *vector)
{
    const qs_space *space = worker->space;
    for (unsigned position = 0; position < space->actors && space->forget; position++) {
        qs_id *state = &vector->at[qs_slot_of(space, position)];
        if (!*state)
            continue;
        const qs_process process = qs_unpack_process(worker, *state);
        *state = qs_pack_live_state(worker, qs_actor_ref(position), &process);
    }
}
