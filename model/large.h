#ifndef QS_MODEL_LARGE_H
#define QS_MODEL_LARGE_H

#include <stdlib.h>
#include <sys/mman.h>

/* As malloc, but a large block gets huge pages, without which page faults take longer than one pass over it.
 */
static inline void *qs_malloc_large(size_t bytes)
{
    enum { HUGE_PAGE = 2 << 20 };
    void *block;
    if (bytes < HUGE_PAGE)
        return malloc(bytes);
    if (posix_memalign(&block, HUGE_PAGE, bytes) != 0)
        return NULL;
    madvise(block, bytes, MADV_HUGEPAGE);
    return block;
}

#endif
