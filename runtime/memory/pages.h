/* A run's memory from the system. It comes in regions, which are cut into spans. Regions are listed, so that
 * a failed run can give them back. The caller holds a lock. */
#ifndef QS_RUNTIME_MEMORY_PAGES_H
#define QS_RUNTIME_MEMORY_PAGES_H

#include "model/machine.h"
#include "runtime/memory/list.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#if defined(__SANITIZE_ADDRESS__)
#define QS_RT_ASAN 1
#elif defined(__has_feature)
#define QS_RT_ASAN __has_feature(address_sanitizer)
#else
#define QS_RT_ASAN 0
#endif

enum {
    QS_RT_CACHE_LINE = 64,
    QS_RT_SPAN = 32 << 10,
    QS_RT_REGION = QS_HUGE_PAGE,
    QS_RT_SPANS = QS_RT_REGION / QS_RT_SPAN,
};

/* What the pool knows of a span that it has cut into blocks. */
typedef struct qs_rt_span {
    qs_rt_link link; /* among those of its class that have free blocks */
    struct qs_rt_block *blocks;
    uint32_t free_count;
    bool has_cells;
} qs_rt_span;

/* It lies in its own first span. The masks have a bit for each span. */
typedef struct qs_rt_region {
    qs_rt_link link, open_link;
    uint64_t free;
    uint64_t resident; /* free, and still costing memory */
    uint64_t aged;     /* resident since the last ageing */
    uint64_t stale;    /* and since the one before */
    qs_rt_span spans[QS_RT_SPANS];
} qs_rt_region;

typedef struct qs_rt_pages {
    /* It rises each time that the memory in use has doubled from its lowest point, which makes every part of
     * the runtime look for its garbage. It alone may be read without the lock. */
    _Alignas(QS_RT_CACHE_LINE) _Atomic uint32_t surges;
    _Alignas(QS_RT_CACHE_LINE) qs_rt_link *regions;
    qs_rt_link *open; /* regions with a free span */
    size_t bytes, lowest, peak, limit;
    size_t resident_spans;
} qs_rt_pages;

/* Counts memory as in use, unless that would pass the limit. */
bool qs_rt_pages_charge(qs_rt_pages *pages, size_t bytes);
void qs_rt_pages_refund(qs_rt_pages *pages, size_t bytes);

/* Adjacent spans, fewer than QS_RT_SPANS. NULL if there is no memory. */
void *qs_rt_spans_take(qs_rt_pages *pages, size_t count);
void qs_rt_spans_give(qs_rt_pages *pages, void *first, size_t count);

/* A span that is free at two calls of this in a row, and in between, becomes stale. */
void qs_rt_pages_age(qs_rt_pages *pages);
/* Gives some stale spans back to the system. False if none is left. */
bool qs_rt_pages_trim(qs_rt_pages *pages);
void qs_rt_pages_close(qs_rt_pages *pages);

static inline qs_rt_region *qs_rt_region_of(const void *address)
{
    return (void *)((const unsigned char *)address - (uintptr_t)address % QS_RT_REGION);
}

static inline qs_rt_span *qs_rt_span_of(const void *address)
{
    return &qs_rt_region_of(address)->spans[(uintptr_t)address % QS_RT_REGION / QS_RT_SPAN];
}

#endif
