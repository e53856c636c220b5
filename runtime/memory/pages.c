#include "runtime/memory/pages.h"

#include <sys/mman.h>

enum { LEAST_SURGE = 16 << 20, REGIONS_A_TRIM = 4 };
static const uint64_t ALL_BUT_THE_HEADER = ~(uint64_t)1;
_Static_assert(QS_RT_SPANS == 64 && sizeof(qs_rt_region) <= QS_RT_SPAN, "a mask and a header fit");

bool qs_rt_pages_charge(qs_rt_pages *pages, size_t bytes)
{
    if (bytes > pages->limit - pages->bytes)
        return false;
    pages->bytes += bytes;
    if (pages->bytes > pages->peak)
        pages->peak = pages->bytes;
    if (pages->bytes - pages->lowest > pages->lowest + LEAST_SURGE) {
        pages->lowest = pages->bytes;
        atomic_fetch_add_explicit(&pages->surges, 1, memory_order_relaxed);
    }
    return true;
}

void qs_rt_pages_refund(qs_rt_pages *pages, size_t bytes)
{
    pages->bytes -= bytes;
    if (pages->bytes < pages->lowest)
        pages->lowest = pages->bytes;
}

static qs_rt_region *open_region(qs_rt_link *link)
{
    return (void *)((unsigned char *)link - offsetof(qs_rt_region, open_link));
}

/* The first has small pages, so that a small program stays small. */
static qs_rt_region *add_region(qs_rt_pages *pages)
{
    qs_rt_region *region =
        pages->regions ? qs_pages_reserve(QS_RT_REGION) : qs_small_pages_reserve(QS_RT_REGION);
    if (!region)
        return NULL;
    region->free = ALL_BUT_THE_HEADER;
    qs_rt_list_add(&pages->regions, &region->link);
    qs_rt_list_add(&pages->open, &region->open_link);
    return region;
}

/* The bits at which `count` set bits start. */
static uint64_t starts_of_runs(uint64_t mask, size_t count)
{
    for (size_t known = 1; known < count;) {
        const size_t step = known < count - known ? known : count - known;
        mask &= mask >> step;
        known += step;
    }
    return mask;
}

static uint64_t run_at(size_t first, size_t count)
{
    return (((uint64_t)1 << count) - 1) << first;
}

static void *take_from(qs_rt_pages *pages, qs_rt_region *region, size_t count)
{
    const uint64_t warm = starts_of_runs(region->resident, count);
    const size_t first = (size_t)__builtin_ctzll(warm ? warm : starts_of_runs(region->free, count));
    const uint64_t taken = run_at(first, count);
    pages->resident_spans -= (size_t)__builtin_popcountll(region->resident & taken);
    region->free &= ~taken;
    region->resident &= ~taken;
    region->aged &= ~taken;
    region->stale &= ~taken;
    if (!region->free)
        qs_rt_list_remove(&region->open_link);
    return (unsigned char *)region + first * QS_RT_SPAN;
}

void *qs_rt_spans_take(qs_rt_pages *pages, size_t count)
{
    if (!qs_rt_pages_charge(pages, count * QS_RT_SPAN))
        return NULL;
    qs_rt_link *link = pages->open;
    while (link && !starts_of_runs(open_region(link)->free, count))
        link = link->next;
    qs_rt_region *region = link ? open_region(link) : add_region(pages);
    if (region)
        return take_from(pages, region, count);
    qs_rt_pages_refund(pages, count * QS_RT_SPAN);
    return NULL;
}

void qs_rt_spans_give(qs_rt_pages *pages, void *first, size_t count)
{
    qs_rt_region *region = qs_rt_region_of(first);
    const uint64_t given = run_at((size_t)(qs_rt_span_of(first) - region->spans), count);
    region->free |= given;
    region->resident |= given;
    pages->resident_spans += count;
    qs_rt_pages_refund(pages, count * QS_RT_SPAN);
    /* What was freed last is taken first, since it is the most likely to be resident. */
    qs_rt_list_remove(&region->open_link);
    qs_rt_list_add(&pages->open, &region->open_link);
}

void qs_rt_pages_age(qs_rt_pages *pages)
{
    for (qs_rt_link *link = pages->open; link; link = link->next) {
        qs_rt_region *region = open_region(link);
        region->stale = region->aged;
        region->aged = region->resident;
    }
}

static void trim_region(qs_rt_pages *pages, qs_rt_region *region)
{
    const uint64_t stale = region->stale;
    pages->resident_spans -= (size_t)__builtin_popcountll(stale);
    region->resident &= ~stale;
    region->aged &= ~stale;
    region->stale = 0;
    if (region->free == ALL_BUT_THE_HEADER && !region->resident) {
        qs_rt_list_remove(&region->link);
        qs_rt_list_remove(&region->open_link);
        qs_pages_release(region, QS_RT_REGION);
        return;
    }
    /* Otherwise the kernel would fill the holes again, to make a huge page. */
    madvise(region, QS_RT_REGION, MADV_NOHUGEPAGE);
    const uint64_t unused = region->free & ~region->resident;
    for (size_t first = 1, end; first < QS_RT_SPANS; first = end + 1) {
        for (end = first; end < QS_RT_SPANS && unused >> end & 1;)
            end++;
        if (end > first)
            qs_pages_forget((unsigned char *)region + first * QS_RT_SPAN, (end - first) * QS_RT_SPAN);
    }
}

bool qs_rt_pages_trim(qs_rt_pages *pages)
{
    size_t left = REGIONS_A_TRIM;
    for (qs_rt_link *link = pages->open, *next; link && left; link = next) {
        next = link->next;
        if (open_region(link)->stale) {
            trim_region(pages, open_region(link));
            left--;
        }
    }
    return left == 0;
}

void qs_rt_pages_close(qs_rt_pages *pages)
{
    for (qs_rt_link *link = pages->regions, *next; link; link = next) {
        next = link->next;
        qs_pages_release(link, QS_RT_REGION);
    }
}
