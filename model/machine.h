/* Cores and pages, for the explorer and the runtime alike. */
#ifndef QS_MODEL_MACHINE_H
#define QS_MODEL_MACHINE_H

#include <stddef.h>

enum { QS_HUGE_PAGE = 2 << 20 };

/* Both allow for the limits of the process's cgroup. */
unsigned qs_usable_cores(void);
size_t qs_free_memory(void);

/* Zeroed pages that cost nothing until they are touched. NULL on failure. */
void *qs_pages_reserve(size_t bytes);
/* Likewise, but never in huge pages, which are cleared whole when they are first touched. */
void *qs_small_pages_reserve(size_t bytes);
void qs_pages_release(void *pages, size_t bytes);
/* Returns the memory of whole pages, and keeps their addresses. */
void qs_pages_forget(void *pages, size_t bytes);

/* As malloc, but a large block gets huge pages, without which page faults take longer than one pass over it.
 */
void *qs_malloc_large(size_t bytes);

#endif
