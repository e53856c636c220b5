#include "runtime/heap.h"

#include <inttypes.h>

enum { BYTES_A_WEIGHT = 256, FIRST_GC_AT = 64 };

struct qs_rt_tracer {
    qs_rt_context *host;
    qs_stack *found;
};

void qs_rt_trace_actor(qs_rt_tracer *tracer, const qs_rt_actor *actor)
{
    if (actor)
        qs_rt_push(tracer->host, tracer->found, qs_rt_actor_ref(actor));
}

void qs_rt_trace_object(qs_rt_tracer *tracer, const void *object)
{
    if (object)
        qs_rt_push(tracer->host, tracer->found, qs_rt_object_ref(qs_rt_header_of(object)));
}

void qs_rt_push_state(qs_rt_context *host, qs_stack *stack, const qs_rt_actor *actor)
{
    if (actor->type->trace)
        actor->type->trace(&(qs_rt_tracer){host, stack}, qs_rt_state_of(actor));
}

void qs_rt_push_fields(qs_rt_context *host, qs_stack *stack, const qs_rt_object *object)
{
    if (object->type->trace)
        object->type->trace(&(qs_rt_tracer){host, stack}, object + 1);
}

static void *take_zeroed(qs_rt_context *host, size_t bytes, _Atomic uint64_t *names)
{
    if (!host->collector->is_checked)
        return memset(qs_rt_take(host, bytes), 0, bytes);
    qs_rt_notes *notes = memset(qs_rt_take(host, sizeof *notes + bytes), 0, sizeof *notes + bytes);
    notes->name = names ? atomic_fetch_add_explicit(names, 1, memory_order_relaxed) : 0;
    return notes + 1;
}

/* A checked run keeps the memory, so that a later use is seen and does no harm. */
static void give_back(qs_rt_context *host, void *memory, size_t bytes)
{
    if (!host->collector->is_checked)
        qs_rt_give(host, memory, bytes);
}

qs_rt_actor *qs_rt_new_actor(qs_rt_context *host, const qs_rt_actor_type *type)
{
    qs_rt_actor *actor = take_zeroed(host, qs_rt_whole_lines(sizeof *actor + type->size),
                                     type->behaviour ? &host->runtime->actor_names : NULL);
    actor->cell = qs_rt_shelf_take(&host->pool, QS_RT_CELL_CLASS);
    if (!actor->cell)
        qs_rt_fail_memory(host);
    qs_rt_cell_fill(actor->cell, actor);
    atomic_init(&actor->mailbox, QS_RT_IDLE);
    actor->type = type;
    actor->gc_at = FIRST_GC_AT;
    actor->is_new = true;
    return actor;
}

static uint32_t weight_of(const qs_rt_object *object)
{
    return 1 + object->bytes / BYTES_A_WEIGHT;
}

qs_rt_object *qs_rt_new_object(qs_rt_context *host, const qs_rt_object_type *type, size_t bytes)
{
    qs_rt_actor *owner = host->self;
    qs_rt_object *object = take_zeroed(host, sizeof *object + bytes, &host->runtime->object_names);
    object->owner = owner;
    object->type = type;
    object->bytes = (uint32_t)(sizeof *object + bytes);
    object->next = owner->heap;
    owner->heap = object;
    owner->heap_weight += weight_of(object);
    host->tally.objects_allocated++;
    return object;
}

void qs_rt_sweep(qs_rt_context *host, qs_rt_actor *actor)
{
    for (qs_rt_object **link = &actor->heap; *link;) {
        qs_rt_object *object = *link;
        if (!qs_rt_is_freed(object)) {
            link = &object->next;
            continue;
        }
        *link = object->next;
        actor->heap_weight -= weight_of(object);
        host->tally.objects_freed++;
        if (object->type->finalise)
            object->type->finalise(object + 1, host->runtime->options.user);
        give_back(host, object, object->bytes);
    }
}

void qs_rt_finalise_actor(qs_rt_context *host, qs_rt_actor *actor)
{
    if (actor->type->finalise)
        actor->type->finalise(qs_rt_state_of(actor), host->runtime->options.user);
    for (qs_rt_object *object = actor->heap; object; object = object->next)
        qs_rt_condemn(object);
    qs_rt_sweep(host, actor);
}

void qs_rt_destroy_actor(qs_rt_context *host, qs_rt_actor *actor)
{
    host->tally.collected += !actor->is_internal;
    qs_rt_finalise_actor(host, actor);
    host->collector->clear(host, actor);
    qs_rt_shelf_give(&host->pool, QS_RT_CELL_CLASS, actor->cell);
    give_back(host, actor, qs_rt_whole_lines(sizeof *actor + actor->type->size));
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

void qs_rt_require_live(qs_rt_context *host, const qs_rt_object *object)
{
    if (host->collector->is_checked && qs_rt_is_freed(object))
        qs_rt_fail(host, QS_INTERNAL, "use after free: %s reaches o%" PRIu64 " (%s), which had been freed",
                   qs_rt_describe(host, host->self).text, qs_rt_notes_of(object)->name,
                   object->type->name ? object->type->name : "unnamed");
}

static void mark(qs_rt_context *host, const qs_rt_actor *actor, qs_rt_object *object, qs_stack *pending)
{
    qs_rt_require_live(host, object);
    if (object->owner != actor)
        qs_rt_fail(host, QS_BAD_INPUT, "%s holds another actor's object, and only orca-mac shares objects",
                   qs_rt_describe(host, actor).text);
    if (!object->is_marked)
        qs_rt_push_fields(host, pending, object);
    object->is_marked = true;
}

qs_set qs_rt_collect_private_heap(qs_rt_context *host, qs_rt_actor *actor)
{
    qs_set actors = {0};
    qs_stack pending = {0};
    qs_rt_push_state(host, &pending, actor);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;) {
        if (qs_is_object(x))
            mark(host, actor, qs_rt_address(x), &pending);
        else if (x != qs_rt_actor_ref(actor))
            qs_rt_set_add(host, &actors, x);
    }
    qs_rt_stack_clear(host, &pending);
    for (qs_rt_object *object = actor->heap; object; object = object->next) {
        if (!object->is_marked)
            qs_rt_condemn(object);
        object->is_marked = false;
    }
    qs_rt_sweep(host, actor);
    return actors;
}
