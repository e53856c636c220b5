/* The search's memory: one account that all large allocations draw on, so that it stops before the kernel
 * would stop it. */
#ifndef QS_EXPLORER_BUDGET_H
#define QS_EXPLORER_BUDGET_H

#include "model/machine.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct qs_budget {
    size_t limit;
    atomic_size_t used, peak;
} qs_budget;

/* Most of what the machine, the cgroup and the address-space limit leave free. */
size_t qs_usable_memory(void);

bool qs_budget_take(qs_budget *budget, size_t bytes);
void qs_budget_give(qs_budget *budget, size_t bytes);
size_t qs_budget_left(const qs_budget *budget);

/* Zeroed and charged. NULL on failure. */
void *qs_budget_allocate(qs_budget *budget, size_t bytes);
void qs_budget_free(qs_budget *budget, void *block, size_t bytes);

#endif
