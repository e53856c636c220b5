/* Tracing, and the native marks of model/marks.h. */
#ifndef QS_RUNTIME_HEAP_TRACE_H
#define QS_RUNTIME_HEAP_TRACE_H

#include "runtime/heap/heap.h"

struct qs_rt_tracer {
    qs_rt_context *host;
    qs_stack *found;
};

/* Each pushes what the program's trace function names. */

QS_RT_INLINE void qs_rt_push_state(qs_rt_context *host, qs_stack *stack, const qs_rt_actor *actor)
{
    if (actor->type->trace)
        actor->type->trace(&(qs_rt_tracer){host, stack}, qs_rt_state_of(actor));
}

QS_RT_INLINE void qs_rt_push_fields(qs_rt_context *host, qs_stack *stack, qs_ref object)
{
    const qs_rt_object_type *type = qs_rt_chunk_of(object)->type;
    if (type->trace)
        type->trace(&(qs_rt_tracer){host, stack}, qs_rt_address(object));
}

enum { QS_RT_FEW_MARKS = 4 };

/* An actor marks its own objects in their chunks' masks. It marks another's in their flags if no one else can
 * reach them, unless the marks `are_read`: then it would also ask about objects that it has passed on, and
 * that their new holder may be marking. All else goes in a set. The host has the rest of this, so that it is
 * quick to set up. */
typedef struct qs_rt_marks {
    bool are_read;
    uint32_t few_count; /* most messages reach only a few addresses, which need none of the rest */
    qs_ref few[QS_RT_FEW_MARKS];
} qs_rt_marks;

QS_RT_INLINE bool qs_rt_mark_foreign(qs_rt_context *host, const qs_rt_marks *marks, qs_ref object)
{
    const unsigned flags = qs_rt_flags_of(object);
    if (marks->are_read || flags & (QS_RT_FROZEN | QS_RT_FREED))
        return qs_rt_set_add(host, &host->marked.others, object);
    if (flags & QS_RT_VISITED)
        return false;
    qs_rt_push(host, &host->marked.visited, object);
    qs_rt_set_flags(object, QS_RT_VISITED);
    return true;
}

QS_RT_INLINE void qs_rt_count_marked(qs_rt_context *host, const qs_rt_actor *marker, const qs_rt_chunk *chunk)
{
    if (chunk->owner == marker) {
        host->marked.sizes.own_bytes += chunk->size;
    } else {
        host->marked.sizes.objects++;
        host->marked.sizes.foreign_bytes += chunk->size;
    }
}

QS_RT_INLINE bool qs_rt_mark_object(qs_rt_context *host, const qs_rt_marks *marks, const qs_rt_actor *marker,
                                    qs_ref object)
{
    qs_rt_chunk *chunk = qs_rt_chunk_of(object);
    if (chunk->owner != marker) {
        if (!qs_rt_mark_foreign(host, marks, object))
            return false;
        qs_rt_count_marked(host, marker, chunk);
        return true;
    }
    if (chunk->marks & qs_rt_bit_of(object))
        return false;
    if (!chunk->marks)
        qs_rt_push(host, &host->marked.chunks, (uintptr_t)chunk);
    chunk->marks |= qs_rt_bit_of(object);
    qs_rt_count_marked(host, marker, chunk);
    return true;
}

QS_RT_INLINE bool qs_rt_mark(qs_rt_context *host, qs_rt_marks *marks, qs_ref address, bool is_object)
{
    if (!marks->are_read) {
        for (size_t at = 0; at < QS_RT_FEW_MARKS; at++)
            if (marks->few[at] == address)
                return false;
        if (marks->few_count < QS_RT_FEW_MARKS) {
            marks->few[marks->few_count++] = address;
            if (is_object)
                qs_rt_count_marked(host, host->self, qs_rt_chunk_of(address));
            return true;
        }
    }
    return is_object ? qs_rt_mark_object(host, marks, host->self, address)
                     : qs_rt_set_add(host, &host->marked.others, address);
}

void qs_rt_unmark_objects(qs_rt_context *host);

/* Also notes in the host what was marked. */
QS_RT_INLINE void qs_rt_clear_marks(qs_rt_context *host)
{
    if (host->marked.chunks.count || host->marked.visited.count)
        qs_rt_unmark_objects(host);
    qs_rt_map_clear(host, &host->marked.others);
    qs_rt_map_clear(host, &host->marked.entered);
    host->traced = host->marked.sizes;
    host->marked.sizes = (qs_rt_sizes){0};
}

/* What the state names directly, but for the actor itself. */
qs_set qs_rt_roots(qs_rt_context *host, const qs_rt_actor *actor);
/* For collectors that share no objects: frees those that the state does not reach, and returns the other
 * actors that it does reach. */
qs_set qs_rt_collect_private_heap(qs_rt_context *host, qs_rt_actor *actor);

#endif
