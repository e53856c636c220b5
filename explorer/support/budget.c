#include "explorer/support/budget.h"
#include "model/cgroup.h"
#include "model/limits.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { SMALLEST_MAPPING = 64 << 10, CACHE_LINE = 64, KEPT_SHARE = 16 };

static size_t least(size_t left, size_t right)
{
    return left < right ? left : right;
}

size_t qs_usable_memory(void)
{
    size_t bytes = qs_free_memory();
    /* The search reserves about five times the addresses that it may touch. */
    struct rlimit addresses;
    if (getrlimit(RLIMIT_AS, &addresses) == 0 && addresses.rlim_cur != RLIM_INFINITY)
        bytes = least(bytes, addresses.rlim_cur / 5);
    /* Zero would mean no limit. */
    return bytes / 5 * 4 + 1;
}

size_t qs_uncounted_memory(size_t limit, size_t most)
{
    const size_t resident_kib = qs_number_in_file("/proc/self/status", "VmRSS:");
    return least(limit / 2, (resident_kib == SIZE_MAX ? 0 : resident_kib * 1024) + least(limit / 8, most));
}

/* The counters guard no other data, so relaxed order is enough. */
bool qs_budget_take(qs_budget *budget, size_t bytes)
{
    /* What is charged is often not touched at once, so this asks only whether the limit is passed already. */
    if (!qs_may_allocate(0))
        return false;
    size_t used = atomic_load_explicit(&budget->used, memory_order_relaxed);
    do {
        if (bytes > budget->limit - used)
            return false;
    } while (!atomic_compare_exchange_weak(&budget->used, &used, used + bytes));
    size_t peak = atomic_load_explicit(&budget->peak, memory_order_relaxed);
    while (peak < used + bytes && !atomic_compare_exchange_weak(&budget->peak, &peak, used + bytes))
        continue;
    return true;
}

void qs_budget_give(qs_budget *budget, size_t bytes)
{
    atomic_fetch_sub_explicit(&budget->used, bytes, memory_order_relaxed);
}

size_t qs_budget_left(const qs_budget *budget)
{
    return least(budget->limit - atomic_load_explicit(&budget->used, memory_order_relaxed), qs_memory_room());
}

size_t qs_budget_spare(const qs_budget *budget)
{
    const size_t left = qs_budget_left(budget);
    return left - least(left, budget->limit / KEPT_SHARE +
                                  atomic_load_explicit(&budget->foreseen, memory_order_relaxed));
}

void *qs_budget_reserve(const qs_budget *budget, size_t bytes)
{
    return budget->expects_little ? qs_small_pages_reserve(bytes) : qs_pages_reserve(bytes);
}

static void *allocate_lines(size_t bytes)
{
    void *block;
    return posix_memalign(&block, CACHE_LINE, bytes) == 0 ? memset(block, 0, bytes) : NULL;
}

void *qs_budget_allocate(qs_budget *budget, size_t bytes)
{
    if (!qs_budget_take(budget, bytes))
        return NULL;
    void *block = bytes < SMALLEST_MAPPING ? allocate_lines(bytes) : qs_pages_reserve(bytes);
    if (!block)
        qs_budget_give(budget, bytes);
    return block;
}

void qs_budget_free(qs_budget *budget, void *block, size_t bytes)
{
    if (!block)
        return;
    if (bytes < SMALLEST_MAPPING)
        free(block);
    else
        qs_pages_release(block, bytes);
    qs_budget_give(budget, bytes);
}
