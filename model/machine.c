#include "model/machine.h"
#include "model/cgroup.h"

#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

unsigned qs_usable_cores(void)
{
    cpu_set_t cores;
    const size_t allowed = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1,
                 quota = qs_cgroup_cores("");
    return (unsigned)(allowed < quota ? allowed : quota);
}

size_t qs_free_memory(void)
{
    const size_t available_kib = qs_number_in_file("/proc/meminfo", "MemAvailable:"),
                 machine = available_kib == SIZE_MAX
                               ? (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE)
                               : available_kib * 1024,
                 group = qs_cgroup_free_memory("");
    return machine < group ? machine : group;
}

static size_t whole_pages(size_t bytes)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    return (bytes + page - 1) / page * page;
}

void *qs_pages_reserve(size_t bytes)
{
    /* Huge pages spare most misses in the TLB, and need an aligned start. */
    const size_t slack = bytes < QS_HUGE_PAGE ? 0 : QS_HUGE_PAGE, size = whole_pages(bytes);
    unsigned char *mapped =
        mmap(NULL, size + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    if (!slack)
        return mapped;
    const size_t before = -(uintptr_t)mapped % QS_HUGE_PAGE;
    if (before)
        munmap(mapped, before);
    munmap(mapped + before + size, slack - before);
    madvise(mapped + before, size, MADV_HUGEPAGE);
    return mapped + before;
}

void *qs_small_pages_reserve(size_t bytes)
{
    void *pages = qs_pages_reserve(bytes);
    if (pages)
        madvise(pages, whole_pages(bytes), MADV_NOHUGEPAGE);
    return pages;
}

void qs_pages_release(void *pages, size_t bytes)
{
    if (pages)
        munmap(pages, whole_pages(bytes));
}

void qs_pages_forget(void *pages, size_t bytes)
{
    madvise(pages, bytes, MADV_DONTNEED);
}

void *qs_malloc_large(size_t bytes)
{
    void *block;
    if (bytes < QS_HUGE_PAGE)
        return malloc(bytes);
    if (posix_memalign(&block, QS_HUGE_PAGE, bytes) != 0)
        return NULL;
    madvise(block, bytes, MADV_HUGEPAGE);
    return block;
}
