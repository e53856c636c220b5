#include "runtime/actors/lifetime.h"
#include "runtime/heap/heap.h"
#include "runtime/scheduling/naps.h"

static size_t bytes_of(const qs_rt_actor_type *type)
{
    return qs_rt_whole_lines(sizeof(qs_rt_actor) + type->size);
}

static qs_rt_actor *take_zeroed(qs_rt_context *host, const qs_rt_actor_type *type)
{
    const size_t bytes = bytes_of(type);
    if (!host->collector->is_checked)
        return memset(qs_rt_take(host, bytes), 0, bytes);
    qs_rt_notes *notes = memset(qs_rt_take(host, sizeof *notes + bytes), 0, sizeof *notes + bytes);
    if (type->behaviour)
        notes->name = atomic_fetch_add_explicit(&host->runtime->actor_names, 1, memory_order_relaxed);
    return (qs_rt_actor *)(notes + 1);
}

qs_rt_actor *qs_rt_new_actor(qs_rt_context *host, const qs_rt_actor_type *type)
{
    qs_rt_actor *actor = take_zeroed(host, type);
    actor->cell = qs_rt_shelf_take(&host->pool, QS_RT_CELL_CLASS);
    if (!actor->cell)
        qs_rt_fail_memory(host);
    qs_rt_cell_fill(actor->cell, actor);
    atomic_init(&actor->mailbox, (uintptr_t)QS_RT_IDLE);
    qs_rt_count_allocation(host, type->size);
    actor->type = type;
    actor->last_ran = host->clock;
    actor->gc_at = QS_RT_LEAST_GC_AT;
    actor->epoch = qs_rt_epoch(host);
    actor->has_old_parent = host->self && (host->self->has_rested || host->self->has_spawned);
    host->lead += actor->has_old_parent;
    actor->is_new = actor->may_have_garbage = true;
    return actor;
}

void qs_rt_finalise_actor(qs_rt_context *host, qs_rt_actor *actor)
{
    /* A run may fail while the heap is being freed, and then comes here again. */
    if (actor->type->finalise && !actor->is_finalised)
        actor->type->finalise(qs_rt_state_of(actor), host->runtime->options.user);
    actor->is_finalised = true;
    if (actor->heap)
        qs_rt_free_heap(host, actor);
}

/* Another thread's clock may be a little ahead. */
static void count_collected(qs_rt_context *host, const qs_rt_actor *actor)
{
    const int32_t ticks = (int32_t)(host->clock - actor->last_ran);
    const uint64_t idle = ticks > 0 ? (uint64_t)ticks : 0;
    host->tally.collected++;
    host->tally.idle_ticks += idle;
    if (idle > host->tally.most_idle_ticks)
        host->tally.most_idle_ticks = idle;
}

void qs_rt_destroy_actor(qs_rt_context *host, qs_rt_actor *actor)
{
    if (!actor->is_internal)
        count_collected(host, actor);
    if (actor->heap)
        qs_rt_cancel_nap(host, actor);
    qs_rt_finalise_actor(host, actor);
    host->collector->clear(host, actor);
    qs_rt_shelf_give(&host->pool, QS_RT_CELL_CLASS, actor->cell);
    /* A checked run keeps the memory, so that a later use is seen and does no harm. */
    if (!host->collector->is_checked)
        qs_rt_give(host, actor, bytes_of(actor->type));
}
