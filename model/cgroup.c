#include "model/cgroup.h"

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef size_t group_limit(const char *folder, bool is_unified);

static size_t least(size_t left, size_t right)
{
    return left < right ? left : right;
}

/* `skipped` words come between the label and the number. */
static size_t number_after(const char *path, const char *label, int skipped)
{
    size_t number = SIZE_MAX;
    char line[256];
    FILE *file = fopen(path, "re");
    if (!file)
        return number;
    while (number == SIZE_MAX && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) != 0)
            continue;
        const char *digits = line + strlen(label);
        for (int word = 0; word < skipped; word++)
            digits = strchrnul(digits + (*digits != '\0'), ' ');
        digits += strspn(digits, " \t");
        if (*digits >= '0' && *digits <= '9')
            number = strtoull(digits, NULL, 10);
    }
    fclose(file);
    return number;
}

size_t qs_number_in_file(const char *path, const char *label)
{
    return number_after(path, label, 0);
}

static size_t setting(const char *folder, const char *file, const char *label, int skipped)
{
    char path[2 * PATH_MAX + 128];
    snprintf(path, sizeof path, "%s/%s", folder, file);
    return number_after(path, label, skipped);
}

/* What is in use includes the cache of files, which the kernel gives back when it must. */
static size_t free_memory_of(const char *folder, bool is_unified)
{
    static const char *const caches[2][2] = {{"total_inactive_file ", "total_active_file "},
                                             {"inactive_file ", "active_file "}};
    const size_t limit =
        is_unified ? least(setting(folder, "memory.max", "", 0), setting(folder, "memory.high", "", 0))
                   : setting(folder, "memory.limit_in_bytes", "", 0);
    /* Version 1 writes "no limit" as a number close to 2^63. */
    if (limit > SIZE_MAX / 4)
        return SIZE_MAX;
    size_t used = setting(folder, is_unified ? "memory.current" : "memory.usage_in_bytes", "", 0);
    if (used == SIZE_MAX)
        return limit;
    for (size_t at = 0; at < 2; at++) {
        const size_t cached = setting(folder, "memory.stat", caches[is_unified][at], 0);
        used -= cached == SIZE_MAX ? 0 : least(used, cached);
    }
    return limit - least(limit, used);
}

static size_t cores_of(const char *folder, bool is_unified)
{
    const size_t quota = setting(folder, is_unified ? "cpu.max" : "cpu.cfs_quota_us", "", 0);
    if (quota == SIZE_MAX)
        return SIZE_MAX;
    const size_t period = setting(folder, is_unified ? "cpu.max" : "cpu.cfs_period_us", "", is_unified);
    return !period || period == SIZE_MAX ? SIZE_MAX : quota <= period ? 1 : (quota - 1) / period + 1;
}

static bool lists(const char *controllers, const char *wanted)
{
    for (const char *name = controllers; *name; name += *name == ',') {
        const size_t length = strcspn(name, ",");
        if (length == strlen(wanted) && strncmp(name, wanted, length) == 0)
            return true;
        name += length;
    }
    return false;
}

/* Each line of /proc/self/cgroup is NUMBER:CONTROLLERS:GROUP, and version 2 names no controller. */
static size_t tightest(const char *root, const char *controller, group_limit *limit_of)
{
    size_t limit = SIZE_MAX;
    char line[PATH_MAX], folder[2 * PATH_MAX + 64];
    snprintf(folder, sizeof folder, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(folder, "re");
    if (!groups)
        return limit;
    while (fgets(line, sizeof line, groups)) {
        char *group = line;
        line[strcspn(line, "\n")] = '\0';
        strsep(&group, ":");
        const char *controllers = strsep(&group, ":");
        if (!group || (*controllers && !lists(controllers, controller)))
            continue;
        for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
            *end = '\0';
            snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s%s%s", root, *controllers ? "/" : "",
                     *controllers ? controller : "", group);
            limit = least(limit, limit_of(folder, !*controllers));
        }
    }
    fclose(groups);
    return limit;
}

size_t qs_cgroup_free_memory(const char *root)
{
    return tightest(root, "memory", free_memory_of);
}

size_t qs_cgroup_cores(const char *root)
{
    return tightest(root, "cpu", cores_of);
}
