#include "explorer/support/buffer.h"
#include "model/limits.h"

#include <stdlib.h>

_Noreturn void qs_out_of_memory(qs_pool *pool)
{
    qs_give_up(pool, &(const qs_error){QS_NO_MEMORY, "out of memory"});
}

bool qs_buffer_reserve(qs_buffer *buffer, size_t bytes)
{
    if (bytes < buffer->bytes)
        return true;
    const size_t size = bytes + bytes / 2 + 64;
    void *items = qs_may_allocate(size - buffer->bytes) ? realloc(buffer->items, size) : NULL;
    if (!items)
        return false;
    buffer->items = items;
    buffer->bytes = size;
    return true;
}

void qs_buffer_free(qs_buffer *buffer)
{
    free(buffer->items);
    *buffer = (qs_buffer){0};
}
