#include "model/limits.h"

#include <stdint.h>

__attribute__((weak)) bool qs_may_allocate(size_t bytes)
{
    (void)bytes;
    return true;
}

__attribute__((weak)) size_t qs_memory_room(void)
{
    return SIZE_MAX;
}

__attribute__((weak)) void qs_note_finding(void)
{
}

__attribute__((weak)) bool qs_may_go_on(void)
{
    return true;
}

__attribute__((weak)) bool qs_may_wait_for_store(const char *path, double seconds_waited)
{
    (void)path;
    return seconds_waited < 60;
}
