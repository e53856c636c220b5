/* Allocating and freeing an actor's objects. */
#ifndef QS_RUNTIME_HEAP_HEAP_H
#define QS_RUNTIME_HEAP_HEAP_H

#include "runtime/heap/chunk.h"

/* An actor's weight paces its collections. An entry of one of its tables weighs 1, and so do this many bytes.
 */
enum { QS_RT_BYTES_A_WEIGHT = 256 };

/* The chunks of one type and size class. */
typedef struct qs_rt_bin {
    qs_ref key;
    qs_rt_chunk *filling;
    uint32_t vacant;  /* zeroed places in `filling`, which counts them as used */
    uint32_t scanned; /* chunks that have been filled since the last sweep */
    qs_stack chunks;
} qs_rt_bin;

/* runtime/scheduling/naps.h keeps this. */
typedef struct qs_rt_nap {
    qs_rt_link link;
    qs_rt_actor *actor;
    double ends;
    uint8_t count; /* naps in a row */
    bool is_on, is_over;
    bool is_stirred; /* the actor has had mail during it */
} qs_rt_nap;

typedef struct qs_rt_heap {
    qs_rt_nap nap;
    qs_rt_bin *recent; /* may be NULL */
    qs_map bins;
    size_t work; /* about how many objects a trace of all of it would meet */
} qs_rt_heap;

/* Makes the actor's heap if it has none. */
qs_rt_heap *qs_rt_heap_of(qs_rt_context *host, qs_rt_actor *actor) __attribute__((returns_nonnull));
static inline size_t qs_rt_heap_work(const qs_rt_actor *actor)
{
    return actor->heap ? actor->heap->work : 0;
}

/* Finalises and frees all of its objects, and then itself. */
void qs_rt_free_heap(qs_rt_context *host, qs_rt_actor *actor);

/* A size class is a number of grains, the largest with which as many objects fit in a chunk. 0 is for large
 * ones. */
QS_RT_INLINE size_t qs_rt_size_class(size_t bytes)
{
    static const uint8_t classes[QS_RT_OBJECT_GRAINS + 1] = {1,  1,  2,  3,  4,  5,  7,  7,  9,  9,
                                                             14, 14, 14, 14, 14, 28, 28, 28, 28, 28,
                                                             28, 28, 28, 28, 28, 28, 28, 28, 28};
    const size_t grains = (bytes + QS_RT_GRAIN - 1) / QS_RT_GRAIN;
    return grains <= QS_RT_OBJECT_GRAINS ? classes[grains] : 0;
}

QS_RT_INLINE qs_ref qs_rt_bin_key(const qs_rt_object_type *type, size_t size_class)
{
    return (uintptr_t)type | (qs_ref)size_class << QS_RT_LOAD_SHIFT;
}

QS_RT_INLINE void *qs_rt_take_place(qs_rt_context *host, qs_rt_bin *bin)
{
    void *object = qs_rt_first_in(bin->filling, bin->vacant);
    bin->vacant &= bin->vacant - 1;
    host->tally.objects_allocated++;
    return object;
}

/* A zeroed object on the current actor's heap. */
void *qs_rt_new_object(qs_rt_context *host, const qs_rt_object_type *type, size_t bytes)
    __attribute__((returns_nonnull));

/* The same for a run that is not checked. */
QS_RT_INLINE void *qs_rt_new_object_quickly(qs_rt_context *host, const qs_rt_object_type *type, size_t bytes)
{
    qs_rt_bin *bin = host->self->heap ? host->self->heap->recent : NULL;
    if (QS_RT_UNLIKELY(!bin || !bin->vacant || bin->key != qs_rt_bin_key(type, qs_rt_size_class(bytes))))
        return qs_rt_new_object(host, type, bytes);
    return qs_rt_take_place(host, bin);
}

static inline void qs_rt_add_weight(qs_rt_actor *actor, size_t weight)
{
    actor->heap_weight =
        weight < UINT32_MAX - actor->heap_weight ? (uint32_t)(actor->heap_weight + weight) : UINT32_MAX;
}

void qs_rt_push_objects(qs_rt_context *host, qs_stack *stack, const qs_rt_actor *owner);
bool qs_rt_has_unmarked(const qs_rt_actor *owner);
/* These two finalise objects and free their places. The chunks stay until the heap is next weighed. */
void qs_rt_free_unmarked(qs_rt_context *host, qs_rt_actor *owner);
void qs_rt_free_object(qs_rt_context *host, qs_ref object);
/* After a GC: gives back empty chunks, and sets the weight to that of what is left. */
void qs_rt_weigh_heap(qs_rt_context *host, qs_rt_actor *owner);

/* Ends a checked run if the object has been freed. */
void qs_rt_require_live(qs_rt_context *host, qs_ref object);
/* "o3 (cell)", in a checked run. */
qs_rt_label qs_rt_describe_object(qs_ref object);

#endif
