#include "runtime/heap/trace.h"

/* The program calls the two functions below for every field, and they are quicker if they never need a frame.
 */
__attribute__((noinline)) static void grow_and_push(const qs_rt_tracer *tracer, qs_ref found)
{
    qs_rt_push(tracer->host, tracer->found, found);
}

QS_RT_INLINE void note(const qs_rt_tracer *tracer, qs_ref found)
{
    qs_stack *stack = tracer->found;
    if (QS_RT_UNLIKELY(stack->count * sizeof found == stack->bytes))
        grow_and_push(tracer, found);
    else
        stack->items[stack->count++] = found;
}

void qs_rt_trace_actor(qs_rt_tracer *tracer, const qs_rt_actor *actor)
{
    if (actor)
        note(tracer, qs_rt_actor_ref(actor));
}

void qs_rt_trace_object(qs_rt_tracer *tracer, const void *object)
{
    if (object)
        note(tracer, qs_rt_object_ref(object));
}

void qs_rt_unmark_objects(qs_rt_context *host)
{
    for (size_t at = 0; at < host->marked.chunks.count; at++)
        ((qs_rt_chunk *)qs_rt_address(host->marked.chunks.items[at]))->marks = 0;
    for (size_t at = 0; at < host->marked.visited.count; at++)
        qs_rt_set_flags(host->marked.visited.items[at], 0);
    qs_rt_stack_clear(host, &host->marked.chunks);
    qs_rt_stack_clear(host, &host->marked.visited);
}

qs_set qs_rt_roots(qs_rt_context *host, const qs_rt_actor *actor)
{
    qs_set roots = {0};
    qs_stack named = {0};
    qs_rt_push_state(host, &named, actor);
    for (qs_ref x; (x = qs_pop(&named)) != QS_NONE;)
        if (x != qs_rt_actor_ref(actor))
            qs_rt_set_add(host, &roots, x);
    qs_rt_stack_clear(host, &named);
    return roots;
}

qs_set qs_rt_collect_private_heap(qs_rt_context *host, qs_rt_actor *actor)
{
    qs_set actors = {0};
    qs_stack pending = {0};
    qs_rt_marks marks = {.are_read = true};
    qs_rt_push_state(host, &pending, actor);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;) {
        if (!qs_is_object(x)) {
            if (x != qs_rt_actor_ref(actor))
                qs_rt_set_add(host, &actors, x);
            continue;
        }
        qs_rt_require_live(host, x);
        if (qs_rt_chunk_of(x)->owner != actor)
            qs_rt_fail(host, QS_BAD_INPUT,
                       "%s holds another actor's object, and only orca-mac shares objects",
                       qs_rt_describe(host, actor).text);
        if (qs_rt_mark_object(host, &marks, actor, x))
            qs_rt_push_fields(host, &pending, x);
    }
    qs_rt_stack_clear(host, &pending);
    if (actor->heap) {
        qs_rt_free_unmarked(host, actor);
        qs_rt_clear_marks(host);
        qs_rt_weigh_heap(host, actor);
    }
    return actors;
}
