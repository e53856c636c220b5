/* Objects lie in chunks, and have no headers. A chunk has objects of one owner, type and size; a large object
 * has a longer one to itself. Chunks are aligned, so an object's address leads to its chunk's header. */
#ifndef QS_RUNTIME_HEAP_CHUNK_H
#define QS_RUNTIME_HEAP_CHUNK_H

#include "runtime/core/map.h"

enum {
    QS_RT_CHUNK = QS_RT_LARGEST_FINE,
    QS_RT_HEADER_GRAINS = 4,
    QS_RT_OBJECT_GRAINS = QS_RT_CHUNK / QS_RT_GRAIN - QS_RT_HEADER_GRAINS,
};

/* An object's flags. Until it is frozen they belong to the one actor that can reach it. */
enum {
    QS_RT_VISITED = 1, /* by the trace of a message, at an actor that does not own it */
    QS_RT_FROZEN = 2,
    QS_RT_CLOSED = 4, /* it is frozen, and its frontier is known to be empty */
    QS_RT_MIXED = 8,  /* it is frozen, and may reach another owner's objects */
    QS_RT_FREED = 16, /* in a checked run */
};

typedef struct qs_rt_refs {
    size_t count;
    qs_ref items[];
} qs_rt_refs;

/* What is remembered of a chunk's frozen objects: runtime/heap/frozen.h. */
typedef struct qs_rt_annex {
    _Atomic(qs_rt_refs *) frontiers[QS_RT_OBJECT_GRAINS];
    qs_rt_refs *interiors[QS_RT_OBJECT_GRAINS];
} qs_rt_annex;

/* The masks belong to the owner. They have a bit for each grain at which an object starts. */
typedef struct qs_rt_chunk {
    qs_rt_actor *owner;
    const qs_rt_object_type *type;
    _Atomic(qs_rt_annex *) annex;
    uint32_t size; /* of each object, rounded up */
    uint32_t used, marks;
    _Atomic uint8_t flags[QS_RT_OBJECT_GRAINS];
} qs_rt_chunk;
_Static_assert(sizeof(qs_rt_chunk) == (size_t)QS_RT_HEADER_GRAINS * QS_RT_GRAIN,
               "the header fills its grains");

QS_RT_INLINE qs_rt_chunk *qs_rt_chunk_of(qs_ref object)
{
    return qs_rt_address(object - object % QS_RT_CHUNK);
}

QS_RT_INLINE size_t qs_rt_grain_of(qs_ref object)
{
    return object % QS_RT_CHUNK / QS_RT_GRAIN - QS_RT_HEADER_GRAINS;
}

QS_RT_INLINE uint32_t qs_rt_bit_of(qs_ref object)
{
    return (uint32_t)1 << qs_rt_grain_of(object);
}

/* The object at the lowest bit of the mask. */
QS_RT_INLINE void *qs_rt_first_in(const qs_rt_chunk *chunk, uint32_t mask)
{
    return (unsigned char *)(chunk + 1) + (size_t)__builtin_ctz(mask) * QS_RT_GRAIN;
}

/* Acquire: the owner of a frozen object may read it though it has had no message from whoever froze it. */
QS_RT_INLINE unsigned qs_rt_flags_of(qs_ref object)
{
    return atomic_load_explicit(&qs_rt_chunk_of(object)->flags[qs_rt_grain_of(object)], memory_order_acquire);
}

QS_RT_INLINE void qs_rt_set_flags(qs_ref object, unsigned flags)
{
    atomic_store_explicit(&qs_rt_chunk_of(object)->flags[qs_rt_grain_of(object)], (uint8_t)flags,
                          memory_order_release);
}

#endif
