#include "explorer/support/budget.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { SMALLEST_MAPPING = 64 << 10, CACHE_LINE = 64, KEPT_SHARE = 16 };

static size_t least(size_t left, size_t right)
{
    return left < right ? left : right;
}

/* The number after `label` on the first line that starts with it, or SIZE_MAX. */
static size_t number_in(const char *path, const char *label)
{
    size_t number = SIZE_MAX;
    char line[256];
    FILE *file = fopen(path, "re");
    if (!file)
        return number;
    while (number == SIZE_MAX && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) != 0)
            continue;
        char *end;
        const unsigned long long parsed = strtoull(line + strlen(label), &end, 10);
        if (end != line + strlen(label))
            number = parsed;
    }
    fclose(file);
    return number;
}

/* A limit on any ancestor applies too. */
static size_t limit_along(const char *root, char *group, const char *file)
{
    size_t limit = SIZE_MAX;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        char path[PATH_MAX + 64];
        *end = '\0';
        snprintf(path, sizeof path, "%s%s/%s", root, group, file);
        limit = least(limit, number_in(path, ""));
    }
    return limit;
}

static size_t cgroup_limit(void)
{
    size_t limit = SIZE_MAX;
    char line[PATH_MAX];
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return limit;
    while (fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        char *group = strchr(line, '/');
        if (group && strncmp(line, "0::", 3) == 0)
            limit = least(limit, limit_along("/sys/fs/cgroup", group, "memory.max"));
        else if (group && strstr(line, ":memory:"))
            limit = least(limit, limit_along("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
    }
    fclose(groups);
    return limit;
}

size_t qs_usable_memory(void)
{
    size_t bytes = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    const size_t available_kib = number_in("/proc/meminfo", "MemAvailable:");
    if (available_kib != SIZE_MAX)
        bytes = least(bytes, available_kib * 1024);
    bytes = least(bytes, cgroup_limit());
    /* The search reserves about five times the addresses that it may touch. */
    struct rlimit addresses;
    if (getrlimit(RLIMIT_AS, &addresses) == 0 && addresses.rlim_cur != RLIM_INFINITY)
        bytes = least(bytes, addresses.rlim_cur / 5);
    return bytes / 5 * 4;
}

size_t qs_uncounted_memory(size_t limit)
{
    const size_t resident_kib = number_in("/proc/self/status", "VmRSS:");
    return least(limit / 2, (resident_kib == SIZE_MAX ? 0 : resident_kib * 1024) + limit / 8);
}

/* The counters guard no other data, so relaxed order is enough. */
bool qs_budget_take(qs_budget *budget, size_t bytes)
{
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
    return budget->limit - atomic_load_explicit(&budget->used, memory_order_relaxed);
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
