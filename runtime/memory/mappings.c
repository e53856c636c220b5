#include "runtime/memory/mappings.h"

#include <stdlib.h>

enum { STEP = 256 << 10, LEAST_SPARE_BYTES = 16 << 20, MOST_SPARES_TRIED = 32 };

/* It lies before its block. */
typedef struct header {
    _Alignas(max_align_t) qs_rt_link link;
    size_t room; /* with itself */
} header;

static size_t header_bytes(size_t bytes)
{
    return bytes % QS_RT_LARGEST_ALIGNMENT ? sizeof(header) : QS_RT_LARGEST_ALIGNMENT;
}

static header *allocate(size_t bytes, size_t room)
{
    if (!QS_RT_ASAN)
        return qs_pages_reserve(room);
    void *memory;
    return posix_memalign(&memory, header_bytes(bytes), room) ? NULL : memory;
}

static header *take_spare(qs_rt_mappings *mappings, size_t room)
{
    qs_rt_link *link = mappings->spare;
    for (size_t left = MOST_SPARES_TRIED; link && left; link = link->next, left--) {
        if (((header *)link)->room != room)
            continue;
        qs_rt_list_remove(link);
        mappings->spare_bytes -= room;
        return (header *)link;
    }
    return NULL;
}

void *qs_rt_mapping_take(qs_rt_mappings *mappings, qs_rt_pages *pages, size_t bytes, bool *is_zeroed)
{
    if (!qs_rt_pages_charge(pages, bytes))
        return NULL;
    const size_t needed = header_bytes(bytes) + bytes,
                 room = QS_RT_ASAN ? needed : (needed + STEP - 1) / STEP * STEP;
    header *taken = take_spare(mappings, room);
    if (is_zeroed)
        *is_zeroed = !taken && !QS_RT_ASAN;
    if (!taken)
        taken = allocate(bytes, room);
    if (!taken) {
        qs_rt_pages_refund(pages, bytes);
        return NULL;
    }
    taken->room = room;
    qs_rt_list_add(&mappings->used, &taken->link);
    return (unsigned char *)taken + header_bytes(bytes);
}

void qs_rt_mapping_give(qs_rt_mappings *mappings, qs_rt_pages *pages, void *block, size_t bytes,
                        qs_rt_link **unwanted)
{
    header *given = (void *)((unsigned char *)block - header_bytes(bytes));
    qs_rt_list_remove(&given->link);
    qs_rt_pages_refund(pages, bytes);
    const bool is_kept =
        !QS_RT_ASAN && mappings->spare_bytes + given->room <= LEAST_SPARE_BYTES + pages->bytes / 4;
    qs_rt_list_add(is_kept ? &mappings->spare : unwanted, &given->link);
    mappings->spare_bytes += is_kept ? given->room : 0;
}

void qs_rt_mappings_drop_spares(qs_rt_mappings *mappings, qs_rt_link **unwanted)
{
    for (qs_rt_link *link; (link = mappings->spare);) {
        qs_rt_list_remove(link);
        qs_rt_list_add(unwanted, link);
    }
    mappings->spare_bytes = 0;
}

void qs_rt_release_mappings(qs_rt_link *list)
{
    for (qs_rt_link *next; list; list = next) {
        next = list->next;
        if (QS_RT_ASAN)
            free(list);
        else
            qs_pages_release(list, ((header *)list)->room);
    }
}
