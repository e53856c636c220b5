#include "explorer/steps/system.h"

#include <stdlib.h>

void qs_normalise(qs_system *system, qs_thread *thread, qs_vector *state)
{
    if (system->inner)
        qs_normalise(system->inner, thread, state);
    if (system->normalise)
        system->normalise(system, thread, state);
}

void *qs_wrap_system(qs_thread *thread, qs_system **outermost, size_t size)
{
    qs_system *system = calloc(1, size);
    if (!system)
        qs_out_of_memory(&thread->pool);
    system->inner = *outermost;
    return *outermost = system;
}

void qs_system_free(qs_system *system)
{
    while (system) {
        qs_system *inner = system->inner;
        if (system->release)
            system->release(system);
        free(system);
        system = inner;
    }
}
