#include "model/replaced.h"
#include "model/calls.h"

#include <string.h>

struct qs_replaced {
    const struct qs_replaced *next;
    const void *memory;
    size_t size;
    unsigned char as_it_was[];
};

void qs_watch_replaced(qs_host *host, const qs_map *map, size_t stride)
{
    const size_t size = map->count * stride;
    if (!size)
        return;
    struct qs_replaced *watched = qs_pool_take(host->pool, sizeof *watched + size);
    *watched = (struct qs_replaced){host->replaced, map->entries, size};
    memcpy(watched->as_it_was, map->entries, size);
    host->replaced = watched;
}

void qs_require_no_lost_write(qs_host *host)
{
    for (; host->replaced; host->replaced = host->replaced->next)
        if (memcmp(host->replaced->memory, host->replaced->as_it_was, host->replaced->size) != 0)
            qs_blame(host,
                     "writes through a pointer into a map or sequence that has changed since the pointer "
                     "was taken, so the write would be lost; call QS_PUT or QS_EDIT again");
}
