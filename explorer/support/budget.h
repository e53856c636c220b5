/* The search's memory: one account that all large allocations draw on, so that it stops before the kernel
 * would stop it. */
#ifndef QS_EXPLORER_SUPPORT_BUDGET_H
#define QS_EXPLORER_SUPPORT_BUDGET_H

#include "model/machine.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct qs_budget {
    size_t limit;
    atomic_size_t used, peak;
    atomic_size_t foreseen; /* what the search will soon need all at once, and so is not spare */
    bool expects_little;    /* then clearing huge pages would take longer than the search */
} qs_budget;

/* Most of what the machine, the cgroup and the address-space limit leave free. */
size_t qs_usable_memory(void);

/* How much of a limit to leave for what no budget counts: the program itself, and up to `most` for stacks and
 * small buffers. */
size_t qs_uncounted_memory(size_t limit, size_t most);

bool qs_budget_take(qs_budget *budget, size_t bytes);
void qs_budget_give(qs_budget *budget, size_t bytes);
size_t qs_budget_left(const qs_budget *budget);
/* What is left for memory that only saves time. The rest is kept for what the search cannot do without. */
size_t qs_budget_spare(const qs_budget *budget);

/* Addresses for a region that grows. The caller charges what it touches, and frees it with qs_pages_release.
 */
void *qs_budget_reserve(const qs_budget *budget, size_t bytes);

/* Zeroed, charged, and at the start of a cache line. NULL on failure. */
void *qs_budget_allocate(qs_budget *budget, size_t bytes);
void qs_budget_free(qs_budget *budget, void *block, size_t bytes);

#endif
