#include "explorer/state/space.h"

bool qs_space_init(qs_space *space, const qs_layout *layout, size_t memory, bool expects_little,
                   unsigned threads)
{
    *space = (qs_space){*layout, .budget = {memory, .expects_little = expects_little},
                        .caches.budget = &space->budget};
    return qs_interner_init(&space->interner, &space->budget, threads) &&
           (space->queue_edits = qs_add_cache(&space->caches)) &&
           (space->reached_objects = qs_add_cache(&space->caches)) &&
           (space->renamings = qs_add_cache(&space->caches));
}

void qs_space_free(qs_space *space)
{
    qs_caches_free(&space->caches);
    qs_interner_free(&space->interner);
}

void qs_space_tidy(qs_space *space)
{
    qs_interner_tidy(&space->interner);
    qs_caches_tidy(&space->caches);
}

unsigned qs_reserve_note(qs_space *space)
{
    return QS_PROFILE_NOTE + ++space->reserved_notes;
}
