/* Blocks that lie in no region. Each is mapped by itself, or under ASan comes from malloc. Fresh pages are
 * slow to touch, so some freed ones are kept for a while. The caller holds a lock. */
#ifndef QS_RUNTIME_MEMORY_MAPPINGS_H
#define QS_RUNTIME_MEMORY_MAPPINGS_H

#include "runtime/memory/pages.h"

/* A block whose size is a multiple of this is aligned to it. */
enum { QS_RT_LARGEST_ALIGNMENT = 512 };

typedef struct qs_rt_mappings {
    qs_rt_link *used, *spare;
    size_t spare_bytes;
} qs_rt_mappings;

/* NULL if there is no memory. `is_zeroed` may be NULL. */
void *qs_rt_mapping_take(qs_rt_mappings *mappings, qs_rt_pages *pages, size_t bytes, bool *is_zeroed);

/* These two add to `unwanted`, which the caller releases once it has given up the lock. */
void qs_rt_mapping_give(qs_rt_mappings *mappings, qs_rt_pages *pages, void *block, size_t bytes,
                        qs_rt_link **unwanted);
void qs_rt_mappings_drop_spares(qs_rt_mappings *mappings, qs_rt_link **unwanted);

void qs_rt_release_mappings(qs_rt_link *list);

#endif
